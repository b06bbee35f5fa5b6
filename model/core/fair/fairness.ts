// Whether a move leaves every task on the two CPUs as much of as fast a CPU as it has now.

import type { Runqueue, Step, Task } from "../policy.js";
import { mulDiv } from "../subset.js";
import { isSteady, shareBeside, shareOf } from "./measure.js";
import { cacheOf, coreOf, IDLE, queueOf, siblingsBusy } from "./topology.js";
import { Range, WHOLE } from "./types.js";

/** The times that tasks are awake, and CPUs busy, waver. Two that differ by no more than this count as one. */
export const TIME_GRAIN = WHOLE / 4;

export function areAlike(step: Step, one: number, other: number): boolean {
  return Math.abs(one - other) <= mulDiv(Math.max(one, other, 0), step.params.shareTolerancePercent, 100);
}

/** To the stock balancer. */
export function weighAlike(step: Step, one: Task, other: Task): boolean {
  return (
    Math.abs(one.memory.awake - other.memory.awake) <= TIME_GRAIN && areAlike(step, one.weight, other.weight)
  );
}

export function areEquallyFast(step: Step, one: Runqueue, other: Runqueue): boolean {
  return (
    one.capacity === other.capacity &&
    Math.abs(siblingsBusy(step, one) - siblingsBusy(step, other)) <= TIME_GRAIN &&
    areAlike(step, WHOLE - one.otherTime, WHOLE - other.otherTime)
  );
}

/** The task that comes must get the leaver's share, and leave the others on that CPU and core theirs. */
function mayReplace(step: Step, leaver: Task, comer: Task): boolean {
  const queue = queueOf(step, leaver);
  const rest = queue.load - leaver.load;
  if (siblingsBusy(step, queue) >= IDLE && Math.abs(leaver.presence - comer.presence) > TIME_GRAIN)
    return false;
  if (!areAlike(step, shareOf(queueOf(step, comer), comer), shareBeside(comer, rest))) return false;
  return queue.taskCount === 1 || areAlike(step, queue.load, rest + comer.load);
}

/** It may be waiting for its siblings, and then the slowest of them sets the pace. */
function isSleepingThread(task: Task): boolean {
  return task.memory.range !== Range.Single && !isSteady(task);
}

/** Where tasks wait, the stock balancer must see no change, or it would deal the shares out anew. */
function goesUnnoticed(step: Step, task: Task, partner: Task): boolean {
  const here = queueOf(step, task);
  const there = queueOf(step, partner);
  const isShared = here.taskCount > 1 || there.taskCount > 1;
  if (!isShared && cacheOf(step, here).cacheRoom >= 0 && cacheOf(step, there).cacheRoom >= 0) return true;
  const isNear = here.cache === there.cache;
  if ((isNear || isShared) && (isSleepingThread(task) || isSleepingThread(partner))) return false;
  if (isNear && !areAlike(step, task.memory.awake, partner.memory.awake)) return false;
  return weighAlike(step, task, partner);
}

export function isFairSwap(step: Step, task: Task, partner: Task): boolean {
  return (
    goesUnnoticed(step, task, partner) &&
    areEquallyFast(step, queueOf(step, task), queueOf(step, partner)) &&
    mayReplace(step, task, partner) &&
    mayReplace(step, partner, task)
  );
}

/** A task that has a CPU to itself loses nothing on an idle core, and takes nothing there. */
export function isFairMove(step: Step, task: Task, to: Runqueue): boolean {
  const from = queueOf(step, task);
  return (
    from.taskCount === 1 &&
    to.taskCount === 0 &&
    from.capacity === to.capacity &&
    coreOf(step, to).coreBusy < IDLE
  );
}
