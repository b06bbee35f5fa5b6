// What /proc and the PMU say, against what the kernel's record says.
import { migrationsOf } from "../../model/records/actions.js";
import type { Action, Interval } from "../../model/records/types.js";
import type { Process, Sighting } from "./machine.js";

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

/** Of the actions in the steps just before a look at /proc, how many left their tasks where they said. */
export function countSeen(actions: readonly Action[], sightings: readonly Sighting[]): number {
  const cpuOf = new Map(sightings.map(({ pid, cpu }) => [pid, cpu]));
  return actions.filter((action) => migrationsOf(action).every(({ pid, to }) => cpuOf.get(pid) === to))
    .length;
}

/** The largest relative difference between a task's recorded traffic and what the PMU gave it. */
export function worstTrafficError(
  processes: readonly Process[],
  intervals: readonly Interval[],
  pmuStatus: Readonly<Record<string, string>>,
): number {
  const tasks = intervals.flatMap((interval) => interval.tasks);
  return Math.max(
    0,
    ...processes.map(({ pid }) => {
      const recorded = tasks.reduce((sum, task) => (task.pid === pid ? sum + task.traffic : sum), 0);
      const given = Number(pmuStatus[`given.${pid}`] ?? 0);
      return given === 0 ? 1 : Math.abs(recorded / given - 1);
    }),
  );
}
