import { expect, it } from "vitest";
import { History } from "../../../explore/report/history.js";
import { Balancer } from "../../../model/index.js";

function step({ level = 1, actions = [], intensive = [], tasks = [], ...interval } = {}) {
  const decision = { levelPpm: level * 1e6, predicted: 2, actions, intensive };
  return { interval: { durationNs: 4e9, cpus: "0-1", tasks, ...interval }, outcome: { decision, tasks } };
}

function historyOf(steps, acted = true) {
  const history = new History();
  for (const each of steps) history.add(each, acted);
  return history;
}

const SWAP = { op: "swap", pid: 1, from: 0, withPid: 2, to: 1 };

it("merges a long run into few columns, and loses no swap and no peak", () => {
  const steps = Array.from({ length: 10_001 }, (_, at) =>
    step({ level: at === 7777 ? 9 : 1, actions: at % 7 === 0 ? [SWAP] : [] }),
  );
  const { domains, stride } = historyOf(steps);
  const counts = domains.get(0).map((column) => column.counts);
  expect([stride, counts.length]).toEqual([8, 1251]);
  expect(counts.slice(0, -1).every(({ intervals }) => intervals === 8)).toBe(true);
  expect(counts.flatMap(({ swaps }) => swaps).reduce((sum, { count }) => sum + count, 0)).toBe(1429);
  expect(counts.filter(({ highestLevel }) => highestLevel === 9)).toMatchObject([
    { start: 31_104, level: expect.closeTo(2, 9) },
  ]);
});

it("keeps time running forwards through concatenated traces and missing times", () => {
  const { domains } = historyOf([8e9, 12e9, 4e9, undefined].map((timeNs) => step({ timeNs })));
  expect(domains.get(0).map(({ counts }) => [counts.start, counts.end].join("-"))).toEqual([
    "4-8",
    "8-12",
    "12-16",
    "16-20",
  ]);
});

it("shades the CPUs that were intensive during the interval, and none under another policy", () => {
  const tasks = [9, 1, 9, 1].map((traffic, at) => ({ pid: at + 1, cpu: at >> 1, runtimeNs: 1000, traffic }));
  const interval = { durationNs: 2000, cpus: "0-1", bufferFull: 0, traffic: 20, tasks };
  const state = [{ domain: 0, window: [], intensive: [0, 1] }];
  const outcome = new Balancer({ inclinationPpm: 1, baselinePpm: 0 }, { state }).stepInDetail(interval);
  const steps = [{ interval, outcome }];
  expect(historyOf(steps).domains.get(0)[0]).toMatchObject({
    placement: { intensive: [0, 1] },
    counts: { listed: 1 },
  });
  expect(historyOf(steps, false).domains.get(0)[0]).toMatchObject({
    placement: { intensive: [] },
    counts: { listed: 0, swaps: [] },
  });
});

it("draws the highest and the lowest of a crowded CPU's tasks", () => {
  const tasks = Array.from({ length: 10 }, (_, pid) => ({ pid, cpu: 0, intensity: pid, runtimeNs: 1 }));
  const { lanes } = historyOf([step({ tasks })]).domains.get(0)[0].placement.cpus[0];
  expect(lanes.map(({ intensity }) => intensity)).toEqual([0, 3, 6, 9]);
});

it("weighs merged intervals by their length, and draws the longest", () => {
  const on = (cpu) => [{ pid: 1, cpu, intensity: 1, runtimeNs: 1, awakePercent: 40 }];
  const pair = [
    step({ durationNs: 1e8, level: 9, tasks: on(0) }),
    step({ durationNs: 7e8, level: 1, tasks: on(1) }),
  ];
  const columns = historyOf(Array(1100).fill(pair).flat()).domains.get(0);
  expect(columns).toHaveLength(1100);
  // The first was merged with its neighbour, and the last filled as it came.
  for (const { counts, placement } of [columns[0], columns.at(-1)]) {
    expect(counts.level).toBeCloseTo(2, 6);
    expect(placement.cpus.map(({ lanes }) => lanes)).toEqual([
      [],
      [{ label: "pid 1", intensity: 1, awakePercent: 40 }],
    ]);
  }
});
