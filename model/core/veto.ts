import type { Cpu } from "./limits.js";
import type { u32 } from "./subset.js";
import { isIntensiveTask } from "./tasks.js";
import { Mark, type Step, type Task } from "./types.js";

/** A move within a memory domain that the stock load balancer wants to make. */
export interface Move {
  readonly mark: Mark;
  readonly fromIntensive: boolean;
  readonly toIntensive: boolean;
  /** Runnable fair tasks, tracked or not. */
  readonly fromTasks: u32;
  readonly toTasks: u32;
  readonly fromWeight: u32;
  readonly toWeight: u32;
  readonly fromLlcId: Cpu;
  readonly toLlcId: Cpu;
}

function markOf(step: Step, task: Task): Mark {
  if (!task.tracked || step.state.intensive.length === 0) return Mark.Unmarked;
  return isIntensiveTask(step, task) ? Mark.Intensive : Mark.NonIntensive;
}

/** Says where each task belongs until the next step. */
export function markTasks(step: Step): void {
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) task.mark = markOf(step, task);
  }
}

/** The veto of fair refuses only a move that gives no task more CPU time. */
function spoilsForNothing(move: Move): boolean {
  if (move.mark === Mark.Parted) return move.fromTasks === 1 && move.fromLlcId !== move.toLlcId;
  const hungry = move.mark === Mark.Hungry;
  if (move.fromIntensive !== hungry || move.toIntensive === hungry) return false;
  return move.toTasks > 0 && move.fromWeight <= move.toWeight;
}

/** Section 4.1: a task that is on its own kind of runqueue stays on that kind. */
export function vetoesMove(move: Move): boolean {
  if (move.mark === Mark.Unmarked) return false;
  if (move.mark !== Mark.Intensive && move.mark !== Mark.NonIntensive) return spoilsForNothing(move);
  const intensive = move.mark === Mark.Intensive;
  if (move.fromIntensive !== intensive || move.toIntensive === intensive) return false;

  // Section 5.1: an idle CPU may always pull.
  if (move.toTasks === 0) return false;

  // Not in the paper: without this, one kind of CPU could be overloaded without limit.
  return move.fromTasks <= move.toTasks + 1;
}
