import {
  isAllowedOn,
  type Load,
  linesPerMs,
  MAX_LOAD,
  MAX_TASKS,
  type Runqueue,
  type Step,
  shareAnotherCpu,
  type Task,
  type TaskCount,
} from "../policy.js";
import { checked, divide, mulDiv, U32_MAX, type u32 } from "../subset.js";
import { Reason } from "./types.js";

/** MLB is for long-running tasks: one that hardly ran plays no part in the step. */
function measureTask(step: Step, task: Task): void {
  task.tracked = false;
  task.moved = false;
  task.intensity = 0;
  if (task.asleep || task.runtimeNs === 0) return;
  if (mulDiv(task.runtimeNs, 100, step.interval.durationNs) < step.params.minRuntimePercent) return;
  task.tracked = true;
  task.intensity = linesPerMs(task.traffic, task.runtimeNs);
}

function measureQueue(step: Step, queue: Runqueue): void {
  queue.taskCount = 0;
  queue.load = 0;
  for (const task of queue.tasks) {
    measureTask(step, task);
    if (!task.tracked) continue;
    queue.taskCount = checked(queue.taskCount + 1, MAX_TASKS);
    queue.load = checked(queue.load + task.intensity, MAX_LOAD);
  }
}

/** L3: works out every task's intensity and every runqueue's load, and returns the mean intensity. */
export function calculateAverageIntensity(step: Step): u32 {
  let total: Load = 0;
  let count: TaskCount = 0;
  for (const queue of step.interval.queues) {
    measureQueue(step, queue);
    total = checked(total + queue.load, MAX_LOAD);
    count = checked(count + queue.taskCount, MAX_TASKS);
  }
  if (count === 0) return 0;
  return checked(divide(total, count), U32_MAX);
}

/** Section 4.1: a task is memory intensive if it is above the average. */
export function isIntensiveTask(step: Step, task: Task): boolean {
  return task.intensity > step.decision.average;
}

/** Section 5.1: a task that has a CPU to itself is never moved. */
function isSoleOwner(queue: Runqueue): boolean {
  return queue.taskCount === 1;
}

function hasAnotherCpu(step: Step, task: Task): boolean {
  if (task.allowed.length === 0) return step.interval.queues.length > 1;
  return shareAnotherCpu(task.allowed, step.interval.online, task.cpu);
}

function isMovable(step: Step, queue: Runqueue, task: Task): boolean {
  return task.tracked && !task.moved && !isSoleOwner(queue) && hasAnotherCpu(step, task);
}

/** For a step that has ended. It decides nothing. */
export function reasonToStay(step: Step, queue: Runqueue, task: Task): Reason {
  if (task.asleep) return Reason.Asleep;
  if (!task.tracked) return Reason.RanTooLittle;
  if (!isIntensiveTask(step, task)) return Reason.NotIntensive;
  if (queue.intensive) return Reason.OnIntensiveCpu;
  if (isSoleOwner(queue)) return Reason.SoleOwner;
  return hasAnotherCpu(step, task) ? Reason.NotReached : Reason.Pinned;
}

/** Section 4.3: a swap keeps the utilisation of both CPUs about as it was. */
function haveSimilarUtilisation(step: Step, one: Task, other: Task): boolean {
  const tolerance = mulDiv(step.interval.durationNs, step.params.utilTolerancePercent, 100);
  return Math.abs(one.runtimeNs - other.runtimeNs) <= tolerance;
}

/** Ties go to the lowest pid, so that the order of a runqueue never matters. */
function isHigherTask(task: Task, rival: Task): boolean {
  if (task.intensity === rival.intensity) return task.pid < rival.pid;
  return task.intensity > rival.intensity;
}

/** Here too, ties go to the lowest pid. */
function isLowerTask(task: Task, rival: Task): boolean {
  if (task.intensity === rival.intensity) return task.pid < rival.pid;
  return task.intensity < rival.intensity;
}

/** The listing's highest_task: the movable task of a runqueue with the highest intensity. */
export function findHighestTask(step: Step, queue: Runqueue): Task | null {
  let highest: Task | null = null;
  for (const task of queue.tasks) {
    if (highest !== null && !isHigherTask(task, highest)) continue;
    if (isMovable(step, queue, task)) highest = task;
  }
  return highest;
}

/** L9: the highest movable task on any non-intensive runqueue. */
export function findTopTask(step: Step): Task | null {
  let top: Task | null = null;
  for (const queue of step.interval.queues) {
    if (queue.intensive) continue;
    const task = findHighestTask(step, queue);
    if (task !== null && (top === null || isHigherTask(task, top))) top = task;
  }
  return top;
}

/** L10: a task with the lowest intensity on the intensive runqueues, movable or not. */
export function findLowestTask(step: Step): Task | null {
  let lowest: Task | null = null;
  for (const queue of step.interval.queues) {
    if (!queue.intensive) continue;
    for (const task of queue.tasks) {
      if (task.tracked && (lowest === null || task.intensity < lowest.intensity)) lowest = task;
    }
  }
  return lowest;
}

/** L32: the lowest task of an intensive runqueue that can trade places with the given task. */
export function findLowestPartner(step: Step, queue: Runqueue, task: Task): Task | null {
  if (!isAllowedOn(task, queue.cpu)) return null;
  let lowest: Task | null = null;
  for (const other of queue.tasks) {
    if (isIntensiveTask(step, other)) continue;
    if (lowest !== null && !isLowerTask(other, lowest)) continue;
    if (!isMovable(step, queue, other) || !isAllowedOn(other, task.cpu)) continue;
    if (haveSimilarUtilisation(step, task, other)) lowest = other;
  }
  return lowest;
}
