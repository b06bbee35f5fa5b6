// The veto keeps only what MLB itself did, and refuses only a move that gives no task more CPU time.

import { MAX_CPUS, type Move, type Step, type Task } from "../policy.js";
import { append } from "../subset.js";
import { isHungry } from "./measure.js";
import { isAtHome } from "./threads.js";
import { cacheOf, calmestCache, IDLE, queueOf, siblingsBusy } from "./topology.js";
import { Mark, Reason } from "./types.js";
import { worthOf } from "./worth.js";

function markOf(step: Step, task: Task, hasHomes: boolean): Mark {
  const { isPlaced, movedFor } = task.memory;
  const queue = queueOf(step, task);
  if (!task.tracked) return Mark.Unmarked;
  if (isAtHome(queue, task)) return Mark.United;
  if (queue.taskCount > 1) {
    if (!isPlaced || movedFor !== Reason.Gather) return Mark.Unmarked;
    return isHungry(step, task) ? Mark.Hungry : Mark.Quiet;
  }

  // It may gain by leaving a shared core, or a cache that is no longer the calm one.
  if (siblingsBusy(step, queue) >= IDLE) return Mark.Unmarked;
  if (hasHomes && !cacheOf(step, queue).isHome) return Mark.United;
  if (!isPlaced || movedFor !== Reason.Spread || !isHungry(step, task)) return Mark.Unmarked;
  const calmest = calmestCache(step);
  const isBest =
    queue.cache === calmest.position ||
    worthOf(step, Reason.Spread, queue, calmest, task.rate, task.stake) === 0;
  return isBest ? Mark.Parted : Mark.Unmarked;
}

export function markPlacement(step: Step): void {
  const { queues } = step.interval;
  let hasHomes = false;
  for (const queue of queues) queue.isHome = false;
  for (const queue of queues) {
    if (!queue.tasks.some((task) => isAtHome(queue, task))) continue;
    cacheOf(step, queue).isHome = true;
    hasHomes = true;
  }
  for (const queue of queues) {
    queue.intensive = queue.rate > step.decision.average;
    if (queue.intensive) append(step.state.intensive, queue.cpu, MAX_CPUS);
    for (const task of queue.tasks) task.mark = markOf(step, task, hasHomes);
  }
}

export function vetoesMove(move: Move): boolean {
  if (move.mark === Mark.Parted || move.mark === Mark.United)
    return move.fromTasks === 1 && move.fromLlcId !== move.toLlcId;
  const hungry = move.mark === Mark.Hungry;
  if (!hungry && move.mark !== Mark.Quiet) return false;
  if (move.fromIntensive !== hungry || move.toIntensive === hungry) return false;
  return move.toTasks > 0 && move.fromWeight <= move.toWeight;
}
