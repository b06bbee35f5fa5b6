// The tasks that a step may move.
import { shareAnotherCpu } from "./cpu-set.js";
import { homeOf } from "./fair-measure.js";
import { type MAX_SEATS, MAX_TASKS, type Seat, type TaskCount } from "./limits.js";
import { at, divide, remainder, type Span, type u32 } from "./subset.js";
import { Kin, type Runqueue, type Step, type Task } from "./types.js";

export type Seats = Span<Seat, typeof MAX_SEATS>;

export function taskAt(step: Step, seat: Seat): Task {
  return at(at(step.interval.queues, divide(seat, MAX_TASKS)).tasks, remainder(seat, MAX_TASKS));
}

/** A pinned task would only stand in the way of the searches. */
export function isFree(step: Step, task: Task): boolean {
  return (
    task.tracked &&
    (task.allowed.length === 0 || shareAnotherCpu(task.allowed, step.interval.online, task.cpu))
  );
}

export function seatOf(queue: Runqueue, index: TaskCount): Seat {
  return queue.position * MAX_TASKS + index;
}

/** The seats are in the order of their processes. */
export function findKin(step: Step, seats: Seats): void {
  let start: u32 = 0;
  while (start < seats.length) {
    const first = taskAt(step, seats[start]);
    let kin = Kin.None;
    let end: u32 = start + 1;
    for (; end < seats.length; end++) {
      const task = taskAt(step, seats[end]);
      if (task.tgid !== first.tgid) break;
      if (homeOf(step, task).cache !== homeOf(step, first).cache) kin = Kin.Apart;
      else if (kin === Kin.None) kin = Kin.Together;
    }

    // A thread whose siblings are asleep, pinned or in another node.
    if (kin === Kin.None && first.tgid !== first.pid) kin = Kin.Apart;
    for (let index = start; index < end; index++) taskAt(step, at(seats, index)).kin = kin;
    start = end;
  }
}

/**
 * Threads may share data, so they change caches only to relieve one that is short of bandwidth. For those
 * that are all together, that must be their own.
 */
export function mayLeaveCache(step: Step, task: Task, busy: Runqueue): boolean {
  if (task.swapped) return false;
  if (task.kin === Kin.Together && homeOf(step, task).cache !== busy.position) return false;
  return task.kin === Kin.None || busy.cacheDemand > step.params.busyLlcTraffic;
}
