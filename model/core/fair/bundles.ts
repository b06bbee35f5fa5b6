// Where weights differ, no two tasks may be able to trade places, though some together can.

import type { Runqueue, Step, Task } from "../policy.js";
import type { Int } from "../subset.js";
import { areAlike, areEquallyFast } from "./fairness.js";
import { isHungrier, isSteady } from "./measure.js";
import { chargeSearch, mayGo, move, swap } from "./moves.js";
import { queueOf } from "./topology.js";
import type { Reason } from "./types.js";
import { asShift } from "./units.js";
import { worthOf } from "./worth.js";

export const MAX_BUNDLED = 8;

/** Of the tasks that could yet join a bundle, the hungriest, or with a sign of -1 the quietest. */
function nextToJoin(from: Runqueue, to: Runqueue, sign: Int<-1, 1>): Task | null {
  let next: Task | null = null;
  for (const task of from.tasks) {
    if (task.isBundled || !mayGo(task, from, to)) continue;
    if (next === null || (sign > 0 ? isHungrier(task, next) : isHungrier(next, task))) next = task;
  }
  return next;
}

/**
 * Bundles a task with the hungriest of its CPU, against the quietest of another, until the two sides weigh the same.
 * Returns whether they do, and are worth trading. A sleeper goes only if all go, since its load says little of its share.
 */
function formBundles(step: Step, goal: Reason, task: Task, to: Runqueue): boolean {
  const from = queueOf(step, task);
  for (const each of from.tasks) each.isBundled = each === task;
  for (const each of to.tasks) each.isBundled = false;
  let load: number = task.load;
  let rate: number = task.rate;
  let stake: number = task.stake;
  let areSteady = isSteady(task);
  for (let size = 2; size <= MAX_BUNDLED; size++) {
    const sign = load > 0 ? -1 : 1;
    const next = load > 0 ? nextToJoin(to, from, sign) : nextToJoin(from, to, sign);
    chargeSearch(step, Math.max(from.tasks.length, to.tasks.length));
    if (next === null) return false;
    next.isBundled = true;
    load += sign * next.load;
    rate += sign * next.rate;
    stake += sign * next.stake;
    areSteady = areSteady && isSteady(next);
    if (
      size === from.taskCount + to.taskCount ||
      (areSteady && areAlike(step, from.load, from.load + Math.abs(load)))
    )
      return (
        size > 2 && 4 * rate > task.rate && worthOf(step, goal, from, to, asShift(rate), asShift(stake)) > 0
      );
  }
  return false;
}

function nextToLeave(queue: Runqueue): Task | null {
  let next: Task | null = null;
  for (const task of queue.tasks)
    if (task.isBundled && task.isAvailable && (next === null || isHungrier(task, next))) next = task;
  return next;
}

/** Trades a task and some others for some of another CPU's, if that is fair and worth it. Returns whether it did. */
export function tradeBundles(step: Step, goal: Reason, task: Task, to: Runqueue): boolean {
  const from = queueOf(step, task);
  if (!areAlike(step, from.load, to.load) || !areEquallyFast(step, from, to)) return false;
  if (!formBundles(step, goal, task, to)) return false;

  // In swaps as far as they go, since the kernel makes both halves of one or neither.
  for (let left = MAX_BUNDLED; left > 0; left--) {
    const sent = nextToLeave(from);
    const received = nextToLeave(to);
    if (sent !== null && received !== null) swap(step, sent, received, goal);
    else if (sent !== null) move(step, sent, to, goal);
    else if (received !== null) move(step, received, from, goal);
  }
  return true;
}
