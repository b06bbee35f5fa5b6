// My policy. It puts the two hungriest tasks on one CPU, where they take turns.
import { canSwap, type Decision, type Interval, intensityOf, swapTasks, type u32 } from "./policy.js";

/** Each field is a file in sysfs, and a --param. */
export interface Params {
  /** A task with fewer cache lines a millisecond is not hungry. @default 8000 */
  readonly minIntensity: u32;
}

export enum Reason {
  /** Two hungry tasks on one CPU never run at once. */
  Gather = "gather",
}

/** One step for one NUMA node. policy.ts lists what it is given, and what it may do. */
export function balance(params: Params, interval: Interval, decision: Decision): void {
  const tasks = interval.queues.flatMap((queue) => queue.tasks);
  const hungry = tasks.filter((task) => intensityOf(task) > params.minIntensity);
  hungry.sort((a, b) => intensityOf(b) - intensityOf(a) || a.pid - b.pid);
  if (hungry.length < 2) return;

  const first = hungry[0];
  const second = hungry[1];
  const quiet = tasks.find((task) => task.cpu === first.cpu && intensityOf(task) <= params.minIntensity);
  if (quiet && canSwap(second, quiet)) swapTasks(decision, second, quiet, Reason.Gather);
}
