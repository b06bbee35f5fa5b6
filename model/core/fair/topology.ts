// Cores and caches have no structs of their own. The first runqueue of each keeps its figures.

import {
  type Cpu,
  type CpuCount,
  LAST_CPU,
  MAX_CPUS,
  type Position,
  type Runqueue,
  type Step,
  type Task,
} from "../policy.js";
import { at, checked, divide } from "../subset.js";
import { asRate } from "./measure.js";
import { MAX_RATE, type Rate, WHOLE } from "./types.js";

/** A CPU that is in use for less of its time counts as idle. */
export const IDLE = WHOLE / 8;

export function queueOf(step: Step, task: Task): Runqueue {
  return at(step.interval.queues, task.position);
}

export function coreOf(step: Step, queue: Runqueue): Runqueue {
  return at(step.interval.queues, queue.core);
}

export function cacheOf(step: Step, queue: Runqueue): Runqueue {
  return at(step.interval.queues, queue.cache);
}

/** How busy the other threads of a CPU's core are, and their traffic. */
export function siblingsBusy(step: Step, queue: Runqueue): number {
  return coreOf(step, queue).coreBusy - queue.busy;
}

export function siblingsRate(step: Step, queue: Runqueue): Rate {
  return asRate(coreOf(step, queue).coreRate - queue.rate);
}

export function hasCoreToItself(step: Step, task: Task): boolean {
  const queue = queueOf(step, task);
  return queue.taskCount === 1 && siblingsBusy(step, queue) < IDLE;
}

/** The position of a CPU, or of the next one that the interval has. */
export function positionOf(step: Step, cpu: Cpu): Position {
  let low: CpuCount = 0;
  let high: CpuCount = Math.max(step.interval.queues.length - 1, 0);
  while (low < high) {
    const middle = divide(low + high, 2);
    if (at(step.interval.queues, middle).cpu < cpu) low = checked(middle + 1, MAX_CPUS);
    else high = middle;
  }
  return checked(low, LAST_CPU);
}

/** Adds to the traffic and the busy time of a CPU's core and cache. */
export function addUse(step: Step, queue: Runqueue, rate: number, busy: number): void {
  const core = coreOf(step, queue);
  const cache = cacheOf(step, queue);
  core.coreBusy = Math.min(Math.max(core.coreBusy + busy, 0), MAX_RATE);
  core.coreRate = asRate(core.coreRate + rate);
  cache.cacheRate = asRate(cache.cacheRate + rate);
}

export function surveyTopology(step: Step): void {
  for (const queue of step.interval.queues) {
    queue.core = positionOf(step, queue.coreId);
    queue.cache = positionOf(step, queue.llcId);
    queue.coreBusy = 0;
    queue.coreRate = 0;
    queue.cacheCpus = 0;
    queue.cacheRate = 0;
    queue.appeal = 0;
  }
  for (const queue of step.interval.queues) {
    addUse(step, queue, queue.rate, queue.busy);
    const cache = cacheOf(step, queue);
    cache.cacheCpus = checked(cache.cacheCpus + 1, MAX_CPUS);
  }
  step.decision.calmestRate = MAX_RATE;
  for (const queue of step.interval.queues)
    step.decision.calmestRate = Math.min(step.decision.calmestRate, cacheOf(step, queue).cacheRate);
}
