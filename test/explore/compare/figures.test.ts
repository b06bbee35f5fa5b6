import { expect, it } from "vitest";
import { gainOf, worstOff } from "../../../explore/compare/figures.js";
import { rulingOn } from "../../../explore/compare/verdict.js";

const runOf = (...tasks) => ({
  tasks: tasks.map((task, index) => ({
    pid: index + 1,
    name: "a",
    stretch: 1,
    cpuSeconds: 10,
    aliveSeconds: 10,
    ...task,
  })),
});
const PLAIN = { tasks: [{}, {}] };
const NICED = { tasks: [{}, { nice: 5 }] };

it("takes the geometric mean of the time saved, by weight", () => {
  const after = runOf({ stretch: 0.25 }, {});
  expect(gainOf(PLAIN, runOf({}, {}), after)).toBeCloseTo(0.5, 9);
  expect(gainOf(NICED, runOf({}, {}), after)).toBeCloseTo(1 - 0.25 ** (1024 / 1359), 9);
});

it("counts evening out what nice set apart as a loss", () => {
  const byWeight = runOf({ stretch: 1359 / 1024 }, { stretch: 1359 / 335 });
  expect(gainOf(NICED, byWeight, runOf({ stretch: 2 }, { stretch: 2 }))).toBeLessThan(-0.1);
});

it("counts a starved task, and not one that never arrived", () => {
  const idle = { stretch: null, cpuSeconds: 0 };
  expect(gainOf(PLAIN, runOf({}, {}), runOf({}, idle))).toBeCloseTo(-49, 9);
  expect(gainOf(PLAIN, runOf({}, {}), runOf({}, { ...idle, aliveSeconds: 0 }))).toBe(0);
});

it("finds the worst-off group, apart by nice, and takes finishing sooner for no loss", () => {
  const after = runOf({ cpuSeconds: 5, aliveSeconds: 5 }, { cpuSeconds: 8 });
  expect(worstOff(NICED, runOf({}, {}), after)).toEqual({ name: "a at nice 5", cpuTime: 0.8 });
});

it.each([
  [[0.02, 0.005], [0, 0.001], "better", "faster"],
  [[-0.02, 0.005], [0, 0.001], "worse", "slower"],
  [[0.2, 0.005], [-0.05, 0.01], "worse", "faster, less fair"],
  [[-0.01, 0.001], [0.15, 0.01], "better", "slower, fairer"],
  [[-0.2, 0.001], [0.03, 0.01], "worse", "slower, fairer"],
  [[-0.0005, 0.0001], [0.001, 0.005], "same", "too small to matter"],
  [[-0.01, 0.02], [0, 0.001], "unclear", "within the noise"],
  [[0, 0.001], [0, 0.1], "unclear", "within the noise"],
  [[-0.5, null], [0, null], "unclear", "one seed has no interval"],
])("rules on a gain of %j and a change in CPU time of %j: %s", (gain, change, verdict, reason) => {
  expect(rulingOn(...[gain, change].map(([mean, ci95]) => ({ mean, ci95 })))).toEqual({ verdict, reason });
});
