// The veto keeps only what MLB itself did, and refuses only a move that gives no task more CPU time.

import { MAX_CPUS, type Move, type Step, type Task } from "../policy.js";
import { append } from "../subset.js";
import { asRate } from "./measure.js";
import { cacheOf, hasCoreToItself, queueOf } from "./topology.js";
import { Mark, Range, Reason } from "./types.js";
import { isClearlyBusier, isHungry } from "./worth.js";

function isAtHome(step: Step, task: Task): boolean {
  return task.tracked && task.memory.range === Range.Home && task.memory.home === queueOf(step, task).llcId;
}

function markOf(step: Step, task: Task, hasHomes: boolean): Mark {
  const { isPlaced, movedFor } = task.memory;
  const queue = queueOf(step, task);
  if (!task.tracked) return Mark.Unmarked;
  if (isAtHome(step, task)) return Mark.United;
  if (hasCoreToItself(step, task)) {
    if (hasHomes) return Mark.United;
    const isCalm = !isClearlyBusier(
      step,
      cacheOf(step, queue).cacheRate,
      asRate(step.decision.calmestRate + task.intensity),
    );
    return isPlaced && movedFor === Reason.Spread && isHungry(step, task) && isCalm
      ? Mark.Parted
      : Mark.Unmarked;
  }
  if (!isPlaced || movedFor !== Reason.Gather) return Mark.Unmarked;
  return isHungry(step, task) ? Mark.Hungry : Mark.Quiet;
}

export function markPlacement(step: Step): void {
  const hasHomes = step.interval.queues.some((queue) => queue.tasks.some((task) => isAtHome(step, task)));
  for (const queue of step.interval.queues) {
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
