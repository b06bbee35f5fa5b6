import { expect, it } from "vitest";
import { estimate, formatEstimate } from "../../../model/basics/statistics.js";
import { builtInScenario, compare, defineScenario, SCENARIO_NAMES, simulate } from "../../../model/index.js";
import { varyScenario } from "../../../model/simulator/scenario.js";

it("gives Student's confidence interval", () => {
  // The standard deviation is √2.5, and t is 2.776 for four degrees of freedom.
  expect(estimate([1, 2, 3, 4, 5]).ci95).toBeCloseTo(1.963, 3);
  // Here the standard error is 1/√29, and t is 2.045.
  expect(estimate(Array.from({ length: 30 }, (_, at) => (at % 2 ? 1 : -1))).ci95 * Math.sqrt(29)).toBeCloseTo(
    2.045,
    3,
  );
  expect(estimate([7])).toEqual({ mean: 7, ci95: null });
  expect(formatEstimate({ mean: -0.00001, ci95: 0.002 }, 2, 100)).toBe("0.00 ± 0.20");
});

it("compares each policy with cfs, seed by seed", () => {
  const hungry = { program: { bandwidthMBps: 9300, sensitivity: 1 }, name: "hungry", workSeconds: 20 };
  const tasks = [0, 1].flatMap((cpu) => [
    { ...hungry, cpu },
    { program: "spin", cpu },
  ]);
  const scenario = defineScenario({ mlbScenario: 1, machine: { cpus: 2 }, tasks });
  const { seeds, policies } = compare(scenario, { seeds: 3, seed: 10 });
  expect(seeds).toEqual([10, 11, 12]);

  const runtime = (policy, seed) => {
    const [first, , second] = simulate(scenario, { policy, seed }).tasks;
    return (first.runtimeSeconds + second.runtimeSeconds) / 2;
  };
  const gains = seeds.map((seed) => 1 - runtime("mlb", seed) / runtime("cfs", seed));
  const [cfs, mlb] = policies;
  expect(mlb.tasks[0]).toMatchObject({ name: "hungry", count: 2, intensive: true });
  expect(mlb.tasks[0].gain.mean).toBeCloseTo(estimate(gains).mean, 9);
  expect(mlb.tasks[0].gain.ci95).toBeCloseTo(estimate(gains).ci95, 9);
  // Under cfs they run together half the time, at 1/1.3 of their speed; gathered, they never do.
  expect(cfs.tasks[0].runtimeSeconds.mean).toBeCloseTo(40 / (0.5 + 0.5 / 1.3), -0.5);
  expect(mlb.tasks[0].runtimeSeconds.mean).toBeLessThan(42);
  expect(mlb.tasks[1].runtimeSeconds).toBeNull();
});

it("measures fairness among the intensive tasks alone", () => {
  const pinned = (program, allowed, count) => ({ program, allowed, count });
  const tasks = [pinned("stream", "0", 1), pinned("stream", "1", 2), pinned("spin", "2", 4)];
  expect(simulate(defineScenario({ mlbScenario: 1, durationSeconds: 10, tasks })).fairness).toBeCloseTo(
    0.5,
    2,
  );
});

it.each(SCENARIO_NAMES)("runs the built-in scenario %s", (name) => {
  const scenario = varyScenario(builtInScenario(name), { durationSeconds: 4 });
  const { idleSeconds, intervals } = simulate(scenario);
  expect([idleSeconds, intervals]).toEqual([0, scenario.machine.nodes]);
});

it("holds the mixes of Table 2", () => {
  const memoryBound = (name) =>
    simulate(varyScenario(builtInScenario(name), { durationSeconds: 0.1 }))
      .tasks.filter((task) => task.intensive)
      .map((task) => task.name);
  expect(memoryBound("i7-2600-mix1")).toEqual(["lbm", "libquantum", "soplex", "GemsFDTD"]);
  expect(memoryBound("e5-2690-mix2")).toEqual(["lbm", "lbm", "libquantum", "libquantum"]);
});
