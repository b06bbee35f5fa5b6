// What each task and CPU can be expected to do next. An interval may be short and its counts noisy, so they are smoothed.

import {
  LAST_CPU,
  MAX_LOAD,
  MAX_TASKS,
  type Runqueue,
  type Step,
  shareAnotherCpu,
  type Task,
} from "../policy.js";
import { checked, divide, mulDiv, type u32, type u53 } from "../subset.js";
import { type Part, type Rate, WHOLE } from "./types.js";
import { addCounts, asRate, asStake, rateOver } from "./units.js";

/** An intensity is averaged over about this much CPU time, and the time awake over this much real time. */
export const INTENSITY_SPAN_NS = 300_000_000;
export const AWAKE_SPAN_NS = 2_000_000_000;
/** At this intensity, about 4 GB/s, a task is taken to wait for memory all the time. */
export const MEMORY_BOUND = 65536;
/** A task that is awake for less of its time is a sleeper. */
export const STEADY = 1008;

export function isHungry(step: Step, task: Task): boolean {
  return task.intensity > step.decision.average;
}

/** Ties go to the lowest pid, so that the order of a runqueue never matters. */
export function isHungrier(task: Task, other: Task): boolean {
  return task.intensity === other.intensity ? task.pid < other.pid : task.intensity > other.intensity;
}

export function isSteady(task: Task): boolean {
  return task.memory.awake >= STEADY;
}

/** The part of a CPU that a task gets while it is awake, beside others of this load. */
export function shareBeside(task: Task, load: number): Part {
  return Math.min(divide(task.weight * WHOLE, task.weight + Math.max(load, 0)), WHOLE);
}

export function shareOf(queue: Runqueue, task: Task): Part {
  return shareBeside(task, queue.load - task.load);
}

/** A sample counts by the time that it covers. */
function blend(old: Rate, sample: Rate, coveredNs: u53, spanNs: u32): Rate {
  const kept = Math.min(divide(spanNs * WHOLE, Math.min(coveredNs, MAX_LOAD) + spanNs + 1), WHOLE);
  return asRate(divide(old * kept + sample * (WHOLE - kept) + WHOLE / 2, WHOLE));
}

function smooth(step: Step, task: Task): void {
  const { memory } = task;
  const intensity = task.runtimeNs === 0 ? 0 : rateOver(task.traffic, task.runtimeNs);
  const awake = divide(task.awakePercent * WHOLE, 100);
  if (memory.isMeasured) {
    memory.intensity = blend(memory.intensity, intensity, task.runtimeNs, INTENSITY_SPAN_NS);
    memory.awake = Math.min(blend(memory.awake, awake, step.interval.durationNs, AWAKE_SPAN_NS), WHOLE);
  } else {
    memory.intensity = intensity;
    memory.awake = awake;
  }
}

/** A task is measured by the part of its own share that it used, so a crowded CPU hides none. */
function trackTasks(step: Step, queue: Runqueue): void {
  const { minRuntimePercent } = step.params;
  const leastOfCpu = mulDiv(step.interval.durationNs, minRuntimePercent, 100);
  let totalWeight = 0;
  for (const task of queue.tasks) if (!task.asleep) totalWeight += task.weight;

  queue.taskCount = 0;
  queue.load = 0;
  for (const task of queue.tasks) {
    const { memory } = task;
    smooth(step, task);
    if (!memory.isMeasured)
      memory.isMeasured =
        task.runtimeNs > mulDiv(leastOfCpu, task.weight, Math.max(totalWeight, task.weight));
    task.position = queue.position;
    task.isPinned = task.allowed.length > 0 && !shareAnotherCpu(task.allowed, step.interval.online, task.cpu);
    task.tracked = memory.isMeasured && 100 * memory.awake > minRuntimePercent * WHOLE;
    task.intensity = task.tracked ? memory.intensity : 0;
    task.load = task.tracked ? divide(task.weight * memory.awake + WHOLE - 1, WHOLE) : 0;
    if (!task.tracked) continue;
    queue.taskCount = checked(queue.taskCount + 1, MAX_TASKS);
    queue.load = checked(queue.load + task.load, MAX_LOAD);
  }
}

function forecast(step: Step, queue: Runqueue): void {
  queue.rate = 0;
  queue.busy = 0;
  for (const task of queue.tasks) {
    const stalling = isHungry(step, task) ? Math.min(task.intensity, MEMORY_BOUND) : 0;
    task.stake = asStake(divide(task.load * stalling + MEMORY_BOUND - 1, MEMORY_BOUND));
    task.presence = task.tracked ? divide(task.memory.awake * shareOf(queue, task), WHOLE) : 0;
    task.rate = asRate(divide(task.intensity * task.presence, WHOLE));
    queue.rate = asRate(queue.rate + task.rate);
    queue.busy = asRate(queue.busy + task.presence);
  }
}

function partOfInterval(step: Step, ns: u53): Part {
  return Math.min(mulDiv(ns, WHOLE, step.interval.durationNs), WHOLE);
}

function compareCounts(step: Step, queue: Runqueue): void {
  const { durationNs } = step.interval;
  let lines: u53 = 0;
  let ns: u53 = 0;
  for (const task of queue.tasks) {
    if (!task.tracked) continue;
    lines = addCounts(lines, task.traffic);
    ns = addCounts(ns, task.runtimeNs);
  }
  queue.otherRate = rateOver(queue.traffic, durationNs) - rateOver(lines, durationNs);
  queue.otherTime = partOfInterval(step, queue.busyNs) - partOfInterval(step, ns);
}

/**
 * Interrupts, real-time tasks and tasks that have ended use a CPU too. A task that has left it looks the same, but
 * cancels out over the node, so no CPU is charged with more than the node's total.
 */
function addOthers(step: Step): void {
  const { interval } = step;
  let rateInNode = 0;
  let timeInNode = 0;
  let stray = interval.traffic;
  for (const queue of interval.queues) {
    rateInNode += queue.otherRate;
    timeInNode += queue.otherTime;
    stray = Math.max(stray - queue.traffic, 0);
  }
  step.decision.strayRate = rateOver(stray, interval.durationNs);
  for (const queue of interval.queues) {
    queue.otherRate = Math.max(Math.min(queue.otherRate, rateInNode), 0);
    queue.otherTime = Math.max(Math.min(queue.otherTime, timeInNode), 0);
    queue.rate = asRate(queue.rate + queue.otherRate);
    queue.busy = asRate(queue.busy + queue.otherTime);
  }
}

export function measure(step: Step): void {
  for (const [position, queue] of step.interval.queues.entries()) {
    queue.position = checked(position, LAST_CPU);
    trackTasks(step, queue);
    forecast(step, queue);
    compareCounts(step, queue);
  }
  addOthers(step);
}
