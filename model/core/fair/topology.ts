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
import { type Rate, type Shift, WHOLE } from "./types.js";
import { asRate, asShift, asStake } from "./units.js";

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

export function calmestCache(step: Step): Runqueue {
  return at(step.interval.queues, step.decision.calmest);
}

/** How busy the other threads of a CPU's core are. */
export function siblingsBusy(step: Step, queue: Runqueue): Rate {
  return asRate(coreOf(step, queue).coreBusy - queue.busy);
}

export function siblingsRate(step: Step, queue: Runqueue): Rate {
  return asRate(coreOf(step, queue).coreRate - queue.rate);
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

/** Adds to the sums of a CPU's core and cache. */
export function addUse(step: Step, queue: Runqueue, rate: Shift, busy: Shift, stake: Shift): void {
  const core = coreOf(step, queue);
  const cache = cacheOf(step, queue);
  core.coreBusy = asRate(core.coreBusy + busy);
  core.coreRate = asRate(core.coreRate + rate);
  cache.cacheRate = asRate(cache.cacheRate + rate);
  cache.cacheStake = asStake(cache.cacheStake + stake);
}

function addQueue(step: Step, queue: Runqueue): void {
  let stake = 0;
  let room = WHOLE;
  for (const task of queue.tasks) {
    stake += task.stake;
    if (task.tracked && !task.isPinned) room -= task.memory.awake;
  }
  addUse(step, queue, queue.rate, queue.busy, asStake(stake));
  const cache = cacheOf(step, queue);
  cache.cacheRoom = asShift(cache.cacheRoom + room);
}

export function surveyTopology(step: Step): void {
  const { queues } = step.interval;
  for (const queue of queues) {
    queue.core = positionOf(step, queue.coreId);
    queue.coreBusy = 0;
    queue.coreRate = 0;
    queue.cache = positionOf(step, queue.llcId);
    queue.cacheRate = 0;
    queue.cacheStake = 0;
    queue.cacheRoom = 0;
  }
  for (const queue of queues) addQueue(step, queue);

  step.decision.calmest = at(queues, 0).cache;
  for (const queue of queues)
    if (cacheOf(step, queue).cacheRate < calmestCache(step).cacheRate) step.decision.calmest = queue.cache;
}
