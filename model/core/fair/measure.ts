// What each task and CPU can be expected to do next. An interval may be short and its counts noisy, so they are smoothed.

import {
  intensityOf,
  LAST_CPU,
  linesPerMs,
  MAX_LOAD,
  MAX_TASKS,
  MILLION,
  type Runqueue,
  type Step,
  type Task,
} from "../policy.js";
import { checked, divide, mulDiv, type u32, type u53 } from "../subset.js";
import { MAX_RATE, MAX_REST_MS, type Part, type Rate, type RestMs, WHOLE } from "./types.js";

/** An intensity is averaged over about this much CPU time, and the time awake over this much real time. */
export const INTENSITY_SPAN_NS = 100_000_000;
export const AWAKE_SPAN_NS = 2_000_000_000;

export function asRate(lines: number): Rate {
  return Math.min(Math.max(lines, 0), MAX_RATE);
}

/** It cannot overflow, and is exact for any real count. */
export function addCounts(one: u53, other: u53): u53 {
  return Math.min(one, MAX_LOAD) + Math.min(other, MAX_LOAD);
}

export function elapsedMs(step: Step): RestMs {
  return Math.min(divide(step.interval.durationNs, MILLION), MAX_REST_MS);
}

/** A sample counts by the time that it covers. */
function blend(old: u32, sample: u32, coveredNs: u53, spanNs: u32): u53 {
  const kept = Math.min(divide(spanNs * WHOLE, Math.min(coveredNs, MAX_LOAD) + spanNs + 1), WHOLE);
  return divide(old * kept + sample * (WHOLE - kept) + WHOLE / 2, WHOLE);
}

function smooth(step: Step, task: Task): void {
  const { memory } = task;
  const intensity = asRate(intensityOf(task));
  const awake = divide(task.awakePercent * WHOLE, 100);
  if (memory.isMeasured) {
    memory.intensity = asRate(blend(memory.intensity, intensity, task.runtimeNs, INTENSITY_SPAN_NS));
    memory.awake = Math.min(blend(memory.awake, awake, step.interval.durationNs, AWAKE_SPAN_NS), WHOLE);
  } else {
    memory.intensity = intensity;
    memory.awake = awake;
  }
}

/** A task is tracked by the part of its own share that it used, so a crowded CPU hides none. */
function trackTasks(step: Step, queue: Runqueue): void {
  const { minRuntimePercent } = step.params;
  const leastOfCpu = mulDiv(step.interval.durationNs, minRuntimePercent, 100);
  let totalWeight = 0;
  for (const task of queue.tasks) if (!task.asleep) totalWeight += task.weight;

  queue.taskCount = 0;
  queue.load = 0;
  queue.quietest = MAX_RATE;
  for (const task of queue.tasks) {
    const { memory } = task;
    smooth(step, task);
    if (!memory.isMeasured)
      memory.isMeasured =
        task.runtimeNs > mulDiv(leastOfCpu, task.weight, Math.max(totalWeight, task.weight));
    task.position = queue.position;
    task.tracked = memory.isMeasured && 100 * memory.awake > minRuntimePercent * WHOLE;
    if (!task.tracked) continue;
    task.intensity = memory.intensity;
    task.load = divide(task.weight * memory.awake + WHOLE - 1, WHOLE);
    queue.taskCount = checked(queue.taskCount + 1, MAX_TASKS);
    queue.load = checked(queue.load + task.load, MAX_LOAD);
    queue.quietest = Math.min(queue.quietest, memory.intensity);
  }
}

/** The part of a CPU that a task gets while it is awake, beside others of this load. */
export function shareBeside(task: Task, load: number): Part {
  return Math.min(divide(task.weight * WHOLE, task.weight + Math.max(load, 0)), WHOLE);
}

/** The traffic that a task can be expected to make. */
export function rateOf(task: Task): Rate {
  return asRate(divide(task.intensity * task.presence, WHOLE));
}

function forecast(queue: Runqueue): void {
  queue.rate = 0;
  queue.busy = 0;
  for (const task of queue.tasks) {
    if (!task.tracked) continue;
    task.presence = divide(task.memory.awake * shareBeside(task, queue.load - task.load), WHOLE);
    queue.rate = asRate(queue.rate + rateOf(task));
    queue.busy = Math.min(queue.busy + task.presence, WHOLE);
  }
}

function partOfInterval(step: Step, ns: u53): Part {
  return Math.min(mulDiv(ns, WHOLE, step.interval.durationNs), WHOLE);
}

function rateInInterval(step: Step, lines: u53): Rate {
  return asRate(linesPerMs(lines, step.interval.durationNs));
}

function compareCounts(step: Step, queue: Runqueue): void {
  let lines: u53 = 0;
  let ns: u53 = 0;
  for (const task of queue.tasks) {
    if (!task.tracked) continue;
    lines = addCounts(lines, task.traffic);
    ns = addCounts(ns, task.runtimeNs);
  }
  queue.otherRate = rateInInterval(step, queue.traffic) - rateInInterval(step, lines);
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
    compareCounts(step, queue);
    rateInNode += queue.otherRate;
    timeInNode += queue.otherTime;
    stray = Math.max(stray - queue.traffic, 0);
  }
  step.decision.strayRate = rateInInterval(step, stray);
  for (const queue of interval.queues) {
    queue.rate = asRate(queue.rate + Math.max(Math.min(queue.otherRate, rateInNode), 0));
    queue.taken = Math.max(Math.min(queue.otherTime, timeInNode), 0);
    queue.busy = Math.min(queue.busy + queue.taken, WHOLE);
  }
}

export function measure(step: Step): void {
  for (const [position, queue] of step.interval.queues.entries()) {
    queue.position = checked(position, LAST_CPU);
    trackTasks(step, queue);
    forecast(queue);
  }
  addOthers(step);
}
