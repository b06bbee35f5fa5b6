// The tasks that a step may move.

import {
  MAX_TASKS,
  type Runqueue,
  type Step,
  shareAnotherCpu,
  type Task,
  type TaskCount,
} from "../policy.js";
import { at, divide, remainder, type Span, type u32 } from "../subset.js";
import { homeOf } from "./measure.js";
import { type Candidate, type MAX_CANDIDATES, ThreadPlacement } from "./types.js";

export type Candidates = Span<Candidate, typeof MAX_CANDIDATES>;

export function taskAt(step: Step, candidate: Candidate): Task {
  return at(at(step.interval.queues, divide(candidate, MAX_TASKS)).tasks, remainder(candidate, MAX_TASKS));
}

/** A pinned task would only stand in the way of the searches. */
export function isFree(step: Step, task: Task): boolean {
  return (
    task.tracked &&
    (task.allowed.length === 0 || shareAnotherCpu(task.allowed, step.interval.online, task.cpu))
  );
}

export function candidateOf(queue: Runqueue, index: TaskCount): Candidate {
  return queue.position * MAX_TASKS + index;
}

/** The candidates are in the order of their processes. */
export function findThreadPlacements(step: Step, candidates: Candidates): void {
  let start: u32 = 0;
  while (start < candidates.length) {
    const first = taskAt(step, candidates[start]);
    let placement = ThreadPlacement.Alone;
    let end: u32 = start + 1;
    for (; end < candidates.length; end++) {
      const task = taskAt(step, candidates[end]);
      if (task.tgid !== first.tgid) break;
      if (homeOf(step, task).cache !== homeOf(step, first).cache) placement = ThreadPlacement.Apart;
      else if (placement === ThreadPlacement.Alone) placement = ThreadPlacement.Together;
    }

    // A thread whose siblings are asleep, pinned or in another node.
    if (placement === ThreadPlacement.Alone && first.tgid !== first.pid) placement = ThreadPlacement.Apart;
    for (let index = start; index < end; index++)
      taskAt(step, at(candidates, index)).threadPlacement = placement;
    start = end;
  }
}

/**
 * Threads may share data, so they change caches only to relieve one that is short of bandwidth. For those
 * that are all together, that must be their own.
 */
export function mayLeaveCache(step: Step, task: Task, busy: Runqueue): boolean {
  if (task.threadPlacement === ThreadPlacement.Together && homeOf(step, task).cache !== busy.position)
    return false;
  return task.threadPlacement === ThreadPlacement.Alone || busy.cacheDemand > step.params.busyLlcTraffic;
}
