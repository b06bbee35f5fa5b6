// What /proc and the PMU say, against what the kernel's record says.
import { groupBy } from "../../model/basics/group-by.js";
import { sum } from "../../model/basics/statistics.js";
import { migrationsOf } from "../../model/records/actions.js";
import type { Action, Interval } from "../../model/records/types.js";
import type { Process, Sighting } from "./machine.js";

const LEAST_RUNTIME_US = 1e6;

/** Ascending. */
export function cpusOfIntensiveTasks(sightings: readonly Sighting[]): number[] {
  const cpus = sightings.filter(({ kind }) => kind === "intensive").map(({ cpu }) => cpu);
  return [...new Set(cpus)].sort((a, b) => a - b);
}

/** Whether every intensive task is on a CPU that one of these steps listed. */
export function isGathered(sightings: readonly Sighting[], ...steps: readonly Interval[]): boolean {
  const listed = steps.flatMap(({ decision }) => decision?.intensive ?? []);
  return cpusOfIntensiveTasks(sightings).every((cpu) => listed.includes(cpu));
}

/** Of the actions in the steps just before a look at /proc, those whose tasks are where the last of them sent each. */
export function actionsSeen(actions: readonly Action[], sightings: readonly Sighting[]): Action[] {
  const cpuOf = new Map(sightings.map(({ pid, cpu }) => [pid, cpu]));
  const lastTo = new Map(actions.flatMap(migrationsOf).map(({ pid, to }) => [pid, to]));
  return actions.filter((action) =>
    migrationsOf(action).every(({ pid }) => cpuOf.get(pid) === lastTo.get(pid)),
  );
}

/** The largest relative difference between a task's recorded traffic and what the PMU gave it. */
export function worstTrafficError(
  processes: readonly Process[],
  intervals: readonly Interval[],
  pmuStatus: Readonly<Record<string, string>>,
): number {
  const tasks = intervals.flatMap((interval) => interval.tasks);
  return Math.max(
    ...processes.map(({ pid }) => {
      const recorded = tasks.reduce((sum, task) => (task.pid === pid ? sum + task.traffic : sum), 0);
      const given = Number(pmuStatus[`given.${pid}`] ?? 0);
      return given === 0 ? 1 : Math.abs(recorded / given - 1);
    }),
  );
}

/** The same for the rates at which tasks were set to make traffic. One that made too little to tell is left out. */
export function worstRateError(
  processes: readonly { readonly pid: number; readonly linesPerUs: number }[],
  intervals: readonly Interval[],
): number {
  const recorded = groupBy(
    intervals.flatMap(({ tasks }) => tasks),
    ({ pid }) => pid,
  );
  const errors = processes.map(({ pid, linesPerUs }) => {
    const own = recorded.get(pid) ?? [];
    const runtimeUs = sum(own.map(({ runtimeNs }) => runtimeNs)) / 1000;
    if (linesPerUs < 1 || runtimeUs < LEAST_RUNTIME_US) return 0;
    return Math.abs(sum(own.map(({ traffic }) => traffic)) / (linesPerUs * runtimeUs) - 1);
  });
  return Math.max(0, ...errors);
}
