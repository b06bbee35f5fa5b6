import { defineScenario, simulate } from "../../model/index.js";

export const scenarioOf = (body) => defineScenario({ mlbScenario: 1, ...body });

/** A run under cfs unless the options say otherwise, with its intervals. */
export function runOf(body, options = {}) {
  const intervals = [];
  const onInterval = ({ interval }) => intervals.push(interval);
  return { ...simulate(scenarioOf(body), { policy: "cfs", ...options, onInterval }), intervals };
}

/** One task on each of these CPUs. */
export const seated = (task, ...cpus) => cpus.map((cpu) => ({ ...task, cpu }));

/** Where the tasks were as the last interval ended, in the order of their pids. */
export function lastCpus({ intervals }) {
  const last = intervals.filter(({ timeNs }) => timeNs === intervals.at(-1).timeNs);
  return last
    .flatMap(({ tasks }) => tasks)
    .sort((a, b) => a.pid - b.pid)
    .map(({ cpu }) => cpu);
}
