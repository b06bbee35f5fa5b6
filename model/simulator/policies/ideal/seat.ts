import { sum } from "../../../basics/statistics.js";
import { coreSharingFactor } from "../../memory/channels.js";
import type { Process } from "../../process.js";
import type { Runqueue } from "../../runqueue.js";

/** A place that the stock scheduler has made for a task that never sleeps, or a core that it has left empty. */
export interface Seat {
  readonly queue: Runqueue;
  /** Of the CPU. */
  readonly share: number;
  readonly busyThreads: number;
  task: Process | undefined;
}

export type TakenSeat = Seat & { task: Process };

export function isTaken(seat: Seat): seat is TakenSeat {
  return seat.task !== undefined;
}

function steadyTasks({ runnable }: Runqueue): Process[] {
  return runnable.filter(({ plan }) => plan.bursts === undefined);
}

/** `coresMatter` is false where a busy sibling slows nothing. */
export function seatsOn(queue: Runqueue, coresMatter: boolean): Seat[] {
  const tasks = steadyTasks(queue);
  const busyThreads = coresMatter
    ? 1 + queue.siblings.filter((each) => steadyTasks(each).length > 0).length
    : 1;
  if (tasks.length === 0)
    return busyThreads === 1 && queue.cpu === queue.core
      ? [{ queue, share: 1, busyThreads, task: undefined }]
      : [];
  const total = sum(tasks.map(({ weight }) => weight));
  return tasks.map((task) => ({ queue, share: task.weight / total, busyThreads, task }));
}

/** The share of a whole core that it is worth. */
export function worthOf({ share, busyThreads }: Seat): number {
  return share / coreSharingFactor(busyThreads);
}

export function allowEachOther(one: Seat, other: Seat): boolean {
  return (one.task?.mayRunOn(other.queue) ?? true) && (other.task?.mayRunOn(one.queue) ?? true);
}

/** Whether their tasks can change places, and every task's share of a CPU stay as it is. */
export function areEquivalent(one: Seat, other: Seat): boolean {
  return (
    one.share === other.share &&
    one.busyThreads === other.busyThreads &&
    (one.share === 1 || one.task?.weight === other.task?.weight) &&
    one.queue !== other.queue &&
    allowEachOther(one, other)
  );
}

/** Makes the tasks of two seats change places. */
export type Trade = (one: Seat, other: Seat) => void;
