// What an edit of the model does to simulated tasks, beside the unedited copy.
import { expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { defineScenario, simulate } from "../../../model/index.js";
import { COOLDOWN, firstReleaseCopy, ONE_WAY, SAME_LLC, TUNABLE } from "../../support/policies.js";

const MIX = [
  { program: "lbm", count: 4 },
  { program: "soplex", count: 4 },
  { program: "namd", count: 8 },
];

/** The intervals of a run, with their decisions. */
async function runOf(edits, spec = {}, seed = 1) {
  const { core } = await loadModel(firstReleaseCopy(...edits));
  const scenario = defineScenario(
    { mlbScenario: 1, durationSeconds: 120, tasks: MIX, ...spec },
    "test",
    core,
  );
  const intervals = [];
  simulate(scenario, { core, seed, onInterval: ({ interval }) => intervals.push(interval) });
  return intervals;
}

const actionsIn = (intervals, wanted) =>
  intervals.flatMap(({ decision }, step) =>
    decision.actions.filter(({ op }) => op === wanted).map((action) => ({ ...action, step })),
  );

test("a new tunable changes nothing at its default, and changes the run elsewhere", async () => {
  const plain = await runOf([]);
  expect(await runOf(TUNABLE)).toEqual(plain);
  expect(await runOf(TUNABLE, { params: { thresholdPercent: 0 } })).not.toEqual(plain);
});

test("a new variant lets the list outgrow the prediction", async () => {
  const excess = async (variant) => {
    const run = await runOf(["03-new-variant"], { params: { variant, window: 1, inclinationPpm: 200_000 } });
    return run.filter(({ decision }) => decision.intensive.length > decision.predicted).length;
  };
  expect(await excess("eager")).toBeGreaterThan(await excess("repaired"));
});

test("a longer window remembers contention for longer", async () => {
  const tasks = [{ program: "lbm", count: 8, stopSeconds: 600 }, MIX[2]];
  const stepsToForget = async (window) => {
    const run = await runOf(["36-max-window"], { tasks, durationSeconds: 1200, params: { window } });
    return run.findLastIndex(({ decision }) => decision.predicted > 1) - 600 / 4;
  };
  expect((await stepsToForget(128)) / (await stepsToForget(64))).toBeCloseTo(2, 1);
});

test("a policy that reads nice leaves favoured tasks alone", async () => {
  const spec = { tasks: MIX.map((task) => ({ ...task, nice: -1 })) };
  expect(actionsIn(await runOf([], spec), "swap").length).toBeGreaterThan(0);
  expect(actionsIn(await runOf(["10-nice-weight"], spec), "swap")).toEqual([]);
  expect(await runOf(["10-nice-weight"])).toEqual(await runOf([]));
});

test("a policy that reads llcId swaps only within a cache", async () => {
  const crossings = async (edits) => {
    const swaps = [];
    for (const seed of [1, 2, 3])
      swaps.push(...actionsIn(await runOf(edits, { machine: { llcs: 2 } }, seed), "swap"));
    expect(swaps.length).toBeGreaterThan(0);
    return swaps.filter(({ from, to }) => from >> 2 !== to >> 2).length;
  };
  expect(await crossings([])).toBeGreaterThan(0);
  expect(await crossings(SAME_LLC)).toBe(0);
});

test("a cooldown keeps a task's swaps five steps apart", async () => {
  const phases = (...programs) => programs.map((program) => ({ program, seconds: 3 }));
  const tasks = [phases("lbm", "namd"), phases("namd", "lbm")].map((each) => ({ phases: each, count: 8 }));
  const leastGap = async (edits) => {
    const [last, gaps] = [new Map(), []];
    for (const { pid, withPid, step } of actionsIn(await runOf(edits, { tasks }), "swap")) {
      for (const each of [pid, withPid]) {
        if (last.has(each)) gaps.push(step - last.get(each));
        last.set(each, step);
      }
    }
    return Math.min(...gaps);
  };
  expect(await leastGap([])).toBeLessThan(5);
  expect(await leastGap(COOLDOWN)).toBe(5);
});

test("a one-way move gathers a task that has no partner to swap with", async () => {
  const tasks = [
    { program: "lbm", cpu: 1 },
    // Their weight keeps the stock balancer from making the same move.
    { program: "lbm", count: 2, allowed: "0", nice: -2 },
    { program: "namd", count: 2, allowed: "1" },
  ];
  const spec = { tasks, machine: { cpus: 2 }, params: { inclinationPpm: 300_000 }, durationSeconds: 40 };
  const lastCpu = (run) => run.at(-1).tasks.find(({ pid }) => pid === 1).cpu;
  const run = await runOf(ONE_WAY, spec);
  expect(actionsIn(run, "move")).toMatchObject([{ pid: 1, from: 1, to: 0 }]);
  expect([lastCpu(await runOf([], spec)), lastCpu(run)]).toEqual([1, 0]);
});
