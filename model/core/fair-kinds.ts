// Which tasks can trade places without a change to anyone's CPU time.
import { homeOf } from "./fair-measure.js";
import { type Seats, taskAt } from "./fair-seats.js";
import { type CpuCount, MAX_CPUS, MAX_SEATS, type SeatCount } from "./limits.js";
import { append, checked, divide, type List, type u53 } from "./subset.js";
import type { Runqueue, Step, Task } from "./types.js";

/** A cgroup's weight on a CPU wavers, so two weights count as one if they differ by no more than this part. */
export const WEIGHT_GRAIN = 50;

export function areAlike(one: u53, other: u53): boolean {
  return Math.abs(one - other) <= divide(Math.min(one, other), WEIGHT_GRAIN);
}

function compareSpeeds(one: Runqueue, other: Runqueue): number {
  return one.capacity - other.capacity || one.busyThreads - other.busyThreads;
}

/** Weights do not matter where no task waits, since each then gets a whole CPU. */
export function formPools(step: Step, weightsMatter: boolean): void {
  const queues: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) append(queues, queue, MAX_CPUS);
  queues.sort((a, b) => compareSpeeds(a, b) || a.weight - b.weight);

  let first: Runqueue | null = null;
  let pool: CpuCount = 0;
  for (const queue of queues) {
    if (
      first === null ||
      compareSpeeds(first, queue) !== 0 ||
      (weightsMatter && !areAlike(first.weight, queue.weight))
    ) {
      first = queue;
      pool = checked(pool + 1, MAX_CPUS);
    }
    queue.pool = pool;
  }
}

export function compareShares(step: Step, one: Task, other: Task): number {
  return homeOf(step, one).pool - homeOf(step, other).pool || one.weight - other.weight;
}

/** A kind is the tasks of one weight in one pool. The seats are in the order of compareShares(). */
export function formKinds(step: Step, seats: Seats, weightsMatter: boolean): void {
  let first: Task | null = null;
  let kind: SeatCount = 0;
  for (const seat of seats) {
    const task = taskAt(step, seat);
    if (
      first === null ||
      homeOf(step, first).pool !== homeOf(step, task).pool ||
      (weightsMatter && !areAlike(first.weight, task.weight))
    ) {
      first = task;
      kind = checked(kind + 1, MAX_SEATS);
    }
    task.kind = kind;
    task.group = homeOf(step, task).cache * MAX_SEATS + kind;
  }
}
