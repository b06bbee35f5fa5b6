import { expect, test } from "vitest";
import { Waits } from "../../../measure/record/awake.js";
import { imported, START, sample } from "../script.js";

test("a wait is a share of the time between readings, unless those are close or the task is another", () => {
  let [nowNs, waitingNs] = [0, { 1: 100, 2: 900, 3: 0 }];
  const waits = new Waits(
    (pid) => waitingNs[pid],
    () => nowNs,
  );
  for (const pid of [1, 2, 3]) waits.follow(pid);
  [nowNs, waitingNs] = [2000, { 1: 600, 2: 5, 4: 700 }];
  expect(waits.sharesOf([1, 2, 3, 4], 1000)).toEqual(new Map([[1, 0.25]]));
  nowNs = 2010;
  expect(waits.sharesOf([1, 4], 1000)).toEqual(new Map());
});

test("an import tells a sleeper from tasks that wait, and calls no task asleep that ran", async () => {
  const { intervals } = await imported(
    START +
      sample("db", 7, 0, 0.3, 1) +
      sample("a", 8, 1, 0.5) +
      sample("swapper", 0, 0, 1) +
      sample("b", 9, 1, 1),
  );
  expect(intervals[0].tasks.map(({ awakePercent, asleep }) => [awakePercent, asleep])).toEqual([
    [30, undefined],
    [undefined, undefined],
    [undefined, undefined],
  ]);
});

test("a CPU keeps the counts of a task that has left it, and those of its idle time", async () => {
  const { intervals } = await imported(
    START + sample("a", 7, 0, 0.25, 5) + sample("swapper", 0, 1, 0.25, 2) + sample("a", 7, 1, 1, 6),
  );
  expect(intervals[0].queues).toEqual([
    { cpu: 0, traffic: 5, busyNs: 2.5e8 },
    { cpu: 1, traffic: 8, busyNs: 7.5e8 },
  ]);
});

test("a task that did not run is listed as asleep for a second, unless it has ended", async () => {
  const exit = "               b     8 [001] 10000000.100000: PERF_RECORD_EXIT(8:8):(1:1)\n";
  const text =
    START + sample("a", 7, 0, 0.1, 1) + exit + sample("b", 8, 1, 0.1) + sample("swapper", 0, 0, 1.5);
  const { intervals } = await imported(text, "--interval", "0.5");
  expect(intervals.map(({ tasks }) => tasks)).toEqual([
    [expect.objectContaining({ pid: 7 }), expect.objectContaining({ pid: 8 })],
    [{ pid: 7, comm: "a", cpu: 0, runtimeNs: 0, traffic: 0, awakePercent: 0, asleep: true }],
    [],
  ]);
});
