// What one interval shows of each of its tasks, and of what ran beside it.
import type { TraceHeader } from "../../formats/trace/header.js";
import { awakeByRuntime } from "../../measure/record/awake.js";
import { wholeNumber } from "../../model/basics/value-checks.js";
import type { Interval, Task } from "../../model/records/types.js";
import { NICE_0_WEIGHT, TASK_INPUTS, weightOfNice } from "../../model/schema/catalogue.js";
import { CACHE_LINE_BYTES } from "../../model/simulator/constants.js";
import type { Place } from "./layout.js";

export type Source = TraceHeader["source"];

export interface Surroundings {
  /** The traffic of the other CPUs of its node, and of its cache. */
  readonly nodeMBps: number;
  readonly cacheMBps: number;
  /** How many other threads of its core were busy, on average. */
  readonly busySiblings: number;
  readonly capacity: number;
}

export interface Sighting {
  readonly task: Task;
  readonly nice: number;
  /** Shares of the interval: on a CPU, and either on one or waiting for one. */
  readonly running: number;
  readonly runnable: number;
  /** What cgroups leave of its nice value's weight, against the task that they leave most. */
  readonly groupShare: number;
  readonly surroundings: Surroundings;
}

const { min: LEAST_NICE, max: MOST_NICE } = TASK_INPUTS.nice;
const NICE_OF_WEIGHT = new Map(
  Array.from({ length: MOST_NICE - LEAST_NICE + 1 }, (_, index) => [
    weightOfNice(LEAST_NICE + index),
    LEAST_NICE + index,
  ]),
);

export function megabytesPerSecond(lines: number, ns: number): number {
  return ns === 0 ? 0 : (1000 * lines * CACHE_LINE_BYTES) / ns;
}

/** A kernel records only the inputs that its model reads, so the weight may be all that tells of a nice value. */
function niceOf({ nice, weight = NICE_0_WEIGHT }: Task, index: number, source: Source): number {
  if (nice !== undefined) return wholeNumber(nice, `tasks[${index}].nice`, LEAST_NICE, MOST_NICE);
  const recordsNice = source === "run" || source === "perf" || source === "simulated";
  return recordsNice ? 0 : (NICE_OF_WEIGHT.get(weight) ?? 0);
}

function totalsBy(
  tasks: readonly Task[],
  keyOf: (task: Task) => number,
  amountOf: (task: Task) => number,
): (task: Task) => number {
  const totals = new Map<number, number>();
  for (const task of tasks) totals.set(keyOf(task), (totals.get(keyOf(task)) ?? 0) + amountOf(task));
  return (task) => totals.get(keyOf(task)) ?? 0;
}

/** `places` are the interval's CPUs. `hasAwakeShares` says that a task without an `awakePercent` has 100. */
export function sightingsIn(
  interval: Interval,
  places: ReadonlyMap<number, Place>,
  source: Source,
  hasAwakeShares: boolean,
): Sighting[] {
  const { tasks, durationNs } = interval;
  const placeOf = ({ cpu }: Task): Place => places.get(cpu) as Place;
  const [cpuTraffic, cacheTraffic] = (["cpu", "llc"] as const).map((level) =>
    totalsBy(
      tasks,
      (task) => placeOf(task)[level],
      ({ traffic }) => traffic,
    ),
  );
  const [cpuNs, coreNs] = (["cpu", "core"] as const).map((level) =>
    totalsBy(
      tasks,
      (task) => placeOf(task)[level],
      ({ runtimeNs }) => runtimeNs,
    ),
  );
  const runnableOf =
    source === "perf" && !hasAwakeShares
      ? awakeByRuntime(interval, places.size)
      : (task: Task) => ((hasAwakeShares ? task.awakePercent : task.runnablePercent) ?? 100) / 100;
  for (const [index, { awakePercent = 100 }] of tasks.entries())
    wholeNumber(awakePercent, `tasks[${index}].awakePercent`, 0, 100);
  const nices = tasks.map((task, index) => niceOf(task, index, source));
  const groupShares = tasks.map(({ weight }, index) =>
    weight === undefined && nices[index] !== 0 ? 1 : (weight ?? NICE_0_WEIGHT) / weightOfNice(nices[index]),
  );
  const mostLeft = groupShares.reduce((most, share) => Math.max(most, share), 0);
  return tasks.map((task, index) => ({
    task,
    nice: nices[index],
    running: Math.min(task.runtimeNs / durationNs, 1),
    runnable: runnableOf(task),
    groupShare: groupShares[index] / mostLeft,
    surroundings: {
      nodeMBps: megabytesPerSecond(Math.max(interval.traffic - cpuTraffic(task), 0), durationNs),
      cacheMBps: megabytesPerSecond(cacheTraffic(task) - cpuTraffic(task), durationNs),
      busySiblings: (coreNs(task) - cpuNs(task)) / durationNs,
      capacity: placeOf(task).capacity,
    },
  }));
}
