import {
  LAST_CPU,
  linesPerMs,
  MAX_LOAD,
  MAX_TASKS,
  type Runqueue,
  type Step,
  type Task,
  type TaskCount,
} from "../policy.js";
import { at, checked, mulDiv, U32_MAX, type u32 } from "../subset.js";
import { Mark, Reason, ThreadPlacement } from "./types.js";

/** A task that is runnable for less of its time is placed by its wake-ups, and weighs less than it seems to. */
export const STEADY_PERCENT = 90;

export function homeOf(step: Step, task: Task): Runqueue {
  return at(step.interval.queues, task.home);
}

/** The threshold is a part of the hungriest task's intensity. */
export function isIntensiveTask(step: Step, task: Task): boolean {
  return task.intensity > step.decision.average;
}

/**
 * The buffer also fills with requests that hit in a cache, so Equation 4 is believed only when it finds
 * no contention, and only with constants and a counter that counts.
 */
export function isUncontended(step: Step): boolean {
  return step.params.baselinePpm < U32_MAX && step.interval.bufferFull > 0 && step.decision.raw === 0;
}

/** Ties go to the lowest pid, so that the order of a runqueue never matters. */
export function compareHunger(one: Task, other: Task): number {
  if (one.intensity === other.intensity) return one.pid - other.pid;
  return other.intensity - one.intensity;
}

function countTask(queue: Runqueue, task: Task, index: TaskCount): void {
  if (queue.taskCount === 0 || compareHunger(task, at(queue.tasks, queue.hungriest)) < 0)
    queue.hungriest = index;
  if (queue.taskCount === 0 || compareHunger(task, at(queue.tasks, queue.quietest)) > 0)
    queue.quietest = index;
  queue.taskCount = checked(queue.taskCount + 1, MAX_TASKS);
  queue.load = checked(queue.load + task.intensity, MAX_LOAD);
  queue.weight = checked(queue.weight + task.weight, MAX_LOAD);
}

/** A task is tracked by the part of its own share that it used, so a crowded CPU hides none. */
function measureQueue(step: Step, queue: Runqueue): void {
  const { params, interval } = step;
  const leastOfCpu = mulDiv(interval.durationNs, params.minRuntimePercent, 100);
  let totalWeight = 0;
  for (const task of queue.tasks) totalWeight += task.weight;

  for (const [index, task] of queue.tasks.entries()) {
    const least = mulDiv(leastOfCpu, task.weight, Math.max(totalWeight, 1));
    task.home = queue.position;
    task.moved = false;
    task.threadPlacement = ThreadPlacement.Alone;
    task.mark = Mark.Unmarked;
    task.reason = Reason.NoBetterPlace;
    task.tracked = task.runnablePercent >= STEADY_PERCENT && task.runtimeNs > least;
    task.intensity = task.tracked ? linesPerMs(task.traffic, task.runtimeNs) : 0;
    task.demand = linesPerMs(task.traffic, interval.durationNs);
    queue.demand = checked(queue.demand + task.demand, MAX_LOAD);
    if (task.tracked || task.runtimeNs > leastOfCpu) queue.isBusy = true;
    if (task.tracked) countTask(queue, task, index);
  }
}

/** Returns the highest intensity. */
export function measureTasks(step: Step): u32 {
  let hungriest: u32 = 0;
  for (const [position, queue] of step.interval.queues.entries()) {
    queue.position = checked(position, LAST_CPU);
    queue.intensive = false;
    queue.taskCount = 0;
    queue.load = 0;
    queue.weight = 0;
    queue.demand = 0;
    queue.isBusy = false;
    queue.hungriest = 0;
    queue.quietest = 0;
    measureQueue(step, queue);
    if (queue.taskCount > 0) hungriest = Math.max(hungriest, at(queue.tasks, queue.hungriest).intensity);
  }
  return hungriest;
}
