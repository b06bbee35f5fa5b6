// How a variant stands beside the stock scheduler on one scenario, over some seeds.
import { gainOf, worstOff } from "../../explore/compare/figures.js";
import { simulate } from "../../model/index.js";
import { varyScenario } from "../../model/simulator/scenario.js";

export const mean = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0) / numbers.length;

/** One run whose tasks have the times of all. */
function pooled(runs) {
  const total = (index: number, field: string) =>
    runs.reduce((sum, { tasks }) => sum + tasks[index][field], 0);
  return {
    tasks: runs[0].tasks.map((task, index) => ({
      ...task,
      cpuSeconds: total(index, "cpuSeconds"),
      workSeconds: total(index, "workSeconds"),
      aliveSeconds: total(index, "aliveSeconds"),
    })),
  };
}

/** The work of the worst-off process whose threads share data, against the baseline's. It is 1 if there is none. */
function sharersPace(scenario, baseline, run) {
  const paceOf = (tgid: number, { tasks }) =>
    mean(
      tasks
        .filter(({ pid }) => scenario.tasks[pid - 1].tgid === tgid)
        .map((task) => task.workSeconds / task.aliveSeconds),
    );
  const processes = new Set(scenario.tasks.filter(({ sharing }) => sharing).map(({ tgid }) => tgid));
  return Math.min(1, ...[...processes].map((tgid) => paceOf(tgid, run) / paceOf(tgid, baseline)));
}

/** Gives a function of a policy or a variant. */
export function standingsOn(scenario, seeds: number, firstSeed = 1) {
  const runsOf = (name: string) => {
    const isPolicy = name === "cfs" || name === "ideal";
    const varied = isPolicy ? scenario : varyScenario(scenario, { params: { variant: name } });
    return Array.from({ length: seeds }, (_, index) =>
      simulate(varied, { policy: isPolicy ? name : "mlb", seed: firstSeed + index }),
    );
  };
  const baseline = runsOf("cfs");
  return (name: string) => {
    const runs = runsOf(name);
    return {
      gain: mean(runs.map((run, index) => gainOf(scenario, baseline[index], run))),
      worstOff: worstOff(scenario, pooled(baseline), pooled(runs)).cpuTime,
      sharersPace: sharersPace(scenario, pooled(baseline), pooled(runs)),
      stockMigrations: mean(baseline.map(({ migrations }) => migrations)),
    };
  };
}
