import { expect, test } from "vitest";
import { readCpuTimes } from "../../../host/machine/cpu-times.js";
import { othersBeside, standsForOthers } from "../../../measure/watch/others.js";

const MS = 1e6;

/** For each of two CPUs, the ms that each listed task ran, in an interval of 300. */
function others(runtimes: number[][], busy: number[], runnableOthers: number) {
  const listed = runtimes.flatMap((all, cpu) =>
    all.map((ms) => ({ pid: 1, cpu, runtimeNs: ms * MS, traffic: 0 })),
  );
  const busyNs = new Map(busy.map((ms, cpu) => [cpu, ms * MS]));
  return othersBeside(listed, { durationNs: 300 * MS, busyNs, runnableOthers });
}

test("a rival that takes a third of a CPU from two tasks is one more, which cannot move", () => {
  const [rival, ...rest] = others(
    [
      [100, 100],
      [150, 150],
    ],
    [300, 300],
    1,
  );
  expect(rest).toEqual([]);
  expect(rival).toEqual({
    pid: rival.pid,
    comm: "(others)",
    cpu: 0,
    runtimeNs: 100 * MS,
    traffic: 0,
    allowed: "0",
  });
  expect([standsForOthers(rival.pid), standsForOthers(2 ** 22)]).toEqual([true, false]);
});

test("a CPU that only others use is not idle, and heavier load is more tasks", () => {
  const found = others([[75], []], [300, 300], 4);
  expect(found.map(({ cpu }) => cpu)).toEqual([1, 0, 0, 0]);
  expect(new Set(found.map(({ pid }) => pid)).size).toBe(4);
});

test("load that has ended, or is light, is a sleeper", () => {
  expect(others([[150, 150], []], [300, 240], 0)).toMatchObject([{ cpu: 1, runnablePercent: 50 }]);
  expect(others([[135, 135], []], [300, 0], 1)).toMatchObject([{ cpu: 0, runnablePercent: 10 }]);
});

test("a listed task that changed CPUs is not taken for others", () => {
  expect(others([[150, 150, 150], [150]], [300, 300], 3)).toEqual([]);
});

test.each([
  [0, 0, 0],
  [0, 60, 20],
  [2, 0, 0],
  [2, 120, 50],
])(
  "a sleeper's time is in their runtime as if it were not listed, and not in their time awake (%#)",
  (runnableOthers, strangersMs, awakePercent) => {
    const runnable = { pid: 1, cpu: 0, runtimeNs: 60 * MS, traffic: 0 };
    const sleeper = { pid: 2, cpu: 0, runtimeNs: 120 * MS, traffic: 0, asleep: true };
    const load = { durationNs: 300 * MS, busyNs: new Map([[0, (180 + strangersMs) * MS]]), runnableOthers };
    const without = othersBeside([runnable], load);
    expect(without.length).toBe(Math.max(runnableOthers, 1));
    expect(othersBeside([runnable, sleeper], load)).toEqual(
      without.map((task) => ({ ...task, awakePercent })),
    );
  },
);

test("idle, waiting for I/O and stolen time are all unused", () => {
  expect(
    readCpuTimes("cpu  9 9 9 9\ncpu0 1 2 3 40 5 6 7 8 0 0\ncpu2 0 0 0 1 0 0 0 0\nprocs_running 3\n"),
  ).toEqual({
    unusedNs: new Map([
      [0, 530 * MS],
      [2, 10 * MS],
    ]),
    runnableTasks: 3,
  });
});
