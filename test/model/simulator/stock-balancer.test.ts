import { describe, expect, it } from "vitest";
import { shareSpec, sharesOf, simulatedRuns, simulatedShares } from "../../support/share-scenarios.js";
import { lastCpus, runOf, seated } from "../../support/simulated.js";

const spin = (count, more = {}) => ({ program: "spin", count, ...more });
const distinct = (cpus, size) => new Set(cpus.map((cpu) => Math.floor(cpu / size))).size;
const cpuSeconds = ({ tasks }) => tasks.map((task) => task.cpuSeconds);

it("divides a CPU by weight", () => {
  const run = runOf({ machine: { cpus: 1 }, durationSeconds: 100, tasks: [spin(1), spin(1, { nice: 5 })] });
  expect(cpuSeconds(run)[0]).toBeCloseTo((100 * 1024) / (1024 + 335), 1);
});

it("balances weights, and not numbers of tasks", () => {
  const run = runOf({
    machine: { cpus: 2 },
    durationSeconds: 20,
    tasks: [spin(1, { nice: -10, cpu: 0 }), spin(5, { cpu: 0 })],
  });
  const [heavy, ...light] = lastCpus(run);
  expect(light).toEqual(Array(5).fill(1 - heavy));
});

it("passes a surplus task around, so that all get alike", () => {
  const seconds = cpuSeconds(runOf({ durationSeconds: 120, tasks: [spin(12)] }));
  expect(Math.min(...seconds) / Math.max(...seconds)).toBeGreaterThan(0.9);
});

describe.each([1, 2, 3])("on seed %i", (seed) => {
  const machine = { cpus: 16, llcs: 4, threadsPerCore: 2 };
  const cpusOf = (tasks, shape = machine) =>
    lastCpus(runOf({ machine: shape, durationSeconds: 4, tasks }, { seed }));

  it("starts new tasks in different caches, and then on different cores", () => {
    expect([distinct(cpusOf([spin(4)]), 4), distinct(cpusOf([spin(8)]), 2)]).toEqual([4, 8]);
  });

  it("parts running tasks that share a core or a cache", () => {
    expect(distinct(cpusOf(seated(spin(1), 0, 1), { cpus: 4, threadsPerCore: 2 }), 2)).toBe(2);
    expect(distinct(cpusOf(seated(spin(1), 0, 1, 2, 3)), 4)).toBe(4);
  });

  it("leaves two tasks in one node of an idle machine, and parts six", () => {
    const inFirst = (...cpus) =>
      cpusOf(seated(spin(1), ...cpus), { cpus: 16, nodes: 2 }).filter((cpu) => cpu < 8).length;
    expect([inFirst(0, 1), inFirst(0, 1, 2, 3, 4, 5)]).toEqual([2, 3]);
  });

  it("looks past a CPU whose tasks are bound, and into the CPUs of a cache that a task may use", () => {
    const cpus = cpusOf([spin(5, { allowed: "0" }), spin(2, { cpu: 1, allowed: "1,14" })]);
    expect(cpus.slice(5).sort((a, b) => a - b)).toEqual([1, 14]);
  });
});

it("wakes a task on an idle CPU of its own cache, and of no other", () => {
  const movesWith = (llcs) => {
    const tasks = [
      spin(1, { allowed: "0", startSeconds: 0.001 }),
      spin(1, { cpu: 0, bursts: { runMs: 0.01, sleepMs: 1000 } }),
    ];
    return runOf({ machine: { cpus: 2, llcs }, durationSeconds: 10, tasks }).migrations;
  };
  expect([movesWith(1), movesWith(2)]).toEqual([1, 0]);
});

// Live figures: Linux 6.1 in an emulated guest. `npm run bench -- shares` measures them.
it.each([
  ["8 and 4", "cfs", 66.5],
  ["8 and 4", "mlb", 61.1],
  ["6 and 7", "cfs", 46.7],
  ["6 and 7", "mlb", 38.5],
  ["three nice values, on 4 CPUs", "cfs", 56.4],
])("in %s under %s, gives lbm within 5 points of the live kernel's %f%%", (name, policy, live) => {
  expect(Math.abs(simulatedShares(shareSpec(name), policy).lbm - live)).toBeLessThan(5);
});

it("shows the veto taking a fifth of their time from four compute tasks that share two CPUs", () => {
  const spec = shareSpec("8 and 4, the 4 on two CPUs");
  const least = (policy) =>
    Math.min(...simulatedRuns(spec, policy, 5).map((tasks) => sharesOf(tasks).namd / (100 / 3)));
  expect(least("cfs")).toBeGreaterThan(0.95);
  expect(least("mlb")).toBeLessThan(0.8);
});

it("shows the paper's policy evening out what nice had set apart", () => {
  const spec = shareSpec("8 at nice 0, 8 at nice 2");
  expect(["cfs", "mlb"].map((policy) => Math.round(simulatedShares(spec, policy).stream))).toEqual([61, 51]);
});
