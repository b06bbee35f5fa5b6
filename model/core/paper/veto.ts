import type { Move, Step, Task } from "../policy.js";
import { isIntensiveTask, reasonToStay } from "./tasks.js";
import { Mark } from "./types.js";

function markOf(step: Step, task: Task): Mark {
  if (!task.tracked || step.state.intensive.length === 0) return Mark.Unmarked;
  return isIntensiveTask(step, task) ? Mark.Intensive : Mark.NonIntensive;
}

/** Says where each task belongs until the next step, and what keeps it where it is. */
export function markTasks(step: Step): void {
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      task.mark = markOf(step, task);
      task.reason = reasonToStay(step, queue, task);
    }
  }
}

/** Section 4.1: a task that is on its own kind of runqueue stays on that kind. */
export function vetoesMove(move: Move): boolean {
  const intensive = move.mark === Mark.Intensive;
  if (!intensive && move.mark !== Mark.NonIntensive) return false;
  if (move.fromIntensive !== intensive || move.toIntensive === intensive) return false;

  // Section 5.1: an idle CPU may always pull.
  if (move.toTasks === 0) return false;

  // Not in the paper: without this, one kind of CPU could be overloaded without limit.
  return move.fromTasks <= move.toTasks + 1;
}
