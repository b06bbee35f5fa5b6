// Where Linux puts a task that is new, and one that wakes.
import { sum } from "../../basics/statistics.js";
import type { Process } from "../process.js";
import type { Random } from "../random.js";
import type { Runqueue } from "../runqueue.js";
import type { Level } from "./levels.js";

function chunksOf(queues: readonly Runqueue[], size: number): Runqueue[][] {
  return Array.from({ length: queues.length / size }, (_, index) =>
    queues.slice(index * size, (index + 1) * size),
  );
}

/** As a fork is placed: at each level from the top, in the group with the most idle CPUs, or else the least load. */
export function placeNew(
  task: Process,
  queues: readonly Runqueue[],
  levels: readonly Level[],
  random: Random,
): Runqueue {
  let span = queues;
  for (const { groupSize } of levels.toReversed()) {
    const groups = chunksOf(span, groupSize).filter((group) => group.some((queue) => task.mayRunOn(queue)));
    const room = groups.map((group) => {
      const idle = group.filter((queue) => queue.load === 0 && task.mayRunOn(queue)).length;
      return idle > 0 ? idle : -sum(group.map(({ load }) => load));
    });
    const most = Math.max(...room);
    span = random.pick(groups.filter((_, index) => room[index] === most));
  }
  return span[0];
}

/**
 * As select_idle_sibling() does, for the sleepers of one cache that are due before `end`: a task wakes where
 * it slept, unless that CPU is busy and another idle. A whole idle core comes first.
 */
export function placeWakers(cache: readonly Runqueue[], end: number): void {
  const isIdle = ({ runnable, nextWake }: Runqueue): boolean => runnable.length === 0 && nextWake >= end;
  for (const queue of cache) {
    if (queue.nextWake >= end || queue.runnable.length === 0) continue;
    if (!cache.some(isIdle)) return;
    for (const task of queue.sleeping.filter(({ wakeAt }) => wakeAt < end)) {
      const idle = cache.filter((each) => isIdle(each) && task.mayRunOn(each));
      (idle.find(({ siblings }) => siblings.every(isIdle)) ?? idle.at(0))?.pull(task);
    }
  }
}
