// Where weights differ, no two tasks may be able to trade places, though some together can.

import type { Runqueue, Step, Task } from "../policy.js";
import { areAlike } from "./fairness.js";
import { asRate, rateOf } from "./measure.js";
import { mayGo, move, swap } from "./moves.js";
import { queueOf } from "./topology.js";
import type { Rate, Reason } from "./types.js";

export const MAX_BUNDLED = 8;
export const STEADY = 990;

/** Of the tasks that could yet join a bundle, the hungriest or the quietest. */
function nextToJoin(from: Runqueue, to: Runqueue, sign: number): Task | null {
  let next: Task | null = null;
  for (const task of from.tasks) {
    if (task.isBundled || !mayGo(task, from, to)) continue;
    if (next === null || sign * task.intensity > sign * next.intensity) next = task;
  }
  return next;
}

/**
 * Adds the hungriest of a task's CPU to it, and the quietest of another CPU against it, until the two sides weigh
 * the same. Returns the traffic that trading them would shift, or 0 if they never do.
 */
export function bundle(step: Step, task: Task, to: Runqueue): Rate {
  const from = queueOf(step, task);
  for (const each of from.tasks) each.isBundled = each === task;
  for (const each of to.tasks) each.isBundled = false;
  let surplus = task.load;
  let isSteady = task.memory.awake > STEADY;
  let shift = rateOf(task);
  for (let size = 1; size < MAX_BUNDLED; size++) {
    const next = surplus > 0 ? nextToJoin(to, from, -1) : nextToJoin(from, to, 1);
    if (next === null) break;
    next.isBundled = true;
    shift += surplus > 0 ? -rateOf(next) : rateOf(next);
    surplus += surplus > 0 ? -next.load : next.load;
    isSteady = isSteady && next.memory.awake > STEADY;
    if (size + 1 === from.taskCount + to.taskCount) return asRate(shift);
    if (isSteady && areAlike(step, from.load, from.load + Math.abs(surplus)))
      return size > 1 ? asRate(shift) : 0;
  }
  return 0;
}

function firstBundled(queue: Runqueue): Task | null {
  for (const task of queue.tasks) if (task.isBundled && !task.moved) return task;
  return null;
}

/** In swaps as far as they go, since the kernel makes both halves of one or neither. */
export function tradeBundles(step: Step, from: Runqueue, to: Runqueue, reason: Reason): void {
  for (const task of from.tasks) {
    if (!task.isBundled) continue;
    const partner = firstBundled(to);
    if (partner === null) move(step, task, to, reason);
    else swap(step, task, partner, reason);
  }
  for (const task of to.tasks) if (task.isBundled && !task.moved) move(step, task, from, reason);
}
