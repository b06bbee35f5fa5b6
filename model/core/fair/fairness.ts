// Whether a move leaves every task on the two CPUs as much of as fast a CPU as it has now.

import type { Runqueue, Step, Task } from "../policy.js";
import { mulDiv } from "../subset.js";
import { shareBeside } from "./measure.js";
import { coreOf, IDLE, queueOf, siblingsBusy } from "./topology.js";
import { WHOLE } from "./types.js";

/** Busy times waver, so two that differ by no more count as one. */
export const BUSY_GRAIN = WHOLE / 4;

export function areAlike(step: Step, one: number, other: number): boolean {
  return Math.abs(one - other) <= mulDiv(Math.max(one, other, 0), step.params.shareTolerancePercent, 100);
}

export function areEquallyFast(step: Step, one: Runqueue, other: Runqueue): boolean {
  return (
    one.capacity === other.capacity &&
    areAlike(step, WHOLE - one.taken, WHOLE - other.taken) &&
    Math.abs(siblingsBusy(step, one) - siblingsBusy(step, other)) <= BUSY_GRAIN
  );
}

/** For those who stay on a CPU, when this task gives way to that. */
function suitsTheRest(step: Step, queue: Runqueue, leaver: Task, comer: Task): boolean {
  if (siblingsBusy(step, queue) >= IDLE && Math.abs(leaver.presence - comer.presence) > BUSY_GRAIN)
    return false;
  return queue.taskCount === 1 || areAlike(step, queue.load, queue.load - leaver.load + comer.load);
}

/** For tasks on CPUs that are equally fast. */
export function isFairSwap(step: Step, task: Task, partner: Task): boolean {
  const here = queueOf(step, task);
  const there = queueOf(step, partner);
  const restHere = here.load - task.load;
  const restThere = there.load - partner.load;
  return (
    areAlike(step, shareBeside(task, restHere), shareBeside(task, restThere)) &&
    areAlike(step, shareBeside(partner, restThere), shareBeside(partner, restHere)) &&
    suitsTheRest(step, here, task, partner) &&
    suitsTheRest(step, there, partner, task)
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
