import { LAST_CPU, type Position, type Runqueue, type Step } from "../policy.js";
import { at, checked, divide, type u32 } from "../subset.js";

/** An intensive runqueue is out of the running. Ties go to the lowest CPU number. */
function isHigherQueue(queue: Runqueue, rival: Runqueue): boolean {
  if (queue.intensive !== rival.intensive) return rival.intensive;
  if (queue.load === rival.load) return queue.cpu < rival.cpu;
  return queue.load > rival.load;
}

/**
 * One step can promote hundreds of runqueues, so they play a tournament rather than be searched each
 * time. Position n meets the winners of positions 2n + 1 and 2n + 2, and the final is at 0.
 */
function playMatch(step: Step, position: Position): void {
  const queues = step.interval.queues;
  const end = Math.min(2 * position + 3, queues.length);
  let winner = position;
  for (let below: u32 = 2 * position + 1; below < end; below++) {
    const challenger = queues[below].winner;
    if (isHigherQueue(at(queues, challenger), at(queues, winner))) winner = challenger;
  }
  at(queues, position).winner = winner;
}

/** Plays every match, with the final last. */
export function rankQueues(step: Step): void {
  for (let left: u32 = step.interval.queues.length; left > 0; left--) {
    playMatch(step, checked(left - 1, LAST_CPU));
  }
}

/** Plays again from a runqueue that has changed, up to the final. */
export function rerankQueue(step: Step, position: Position): void {
  playMatch(step, position);
  while (position > 0) {
    position = divide(position - 1, 2);
    playMatch(step, position);
  }
}

/** The position of the non-intensive runqueue with the highest load. */
export function findHighestQueue(step: Step): Position {
  return at(step.interval.queues, 0).winner;
}
