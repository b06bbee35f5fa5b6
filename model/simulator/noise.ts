import { sum } from "../basics/statistics.js";
import type { Interval } from "../records/types.js";
import { Random } from "./random.js";

function misread(count: number, noise: number, random: Random): number {
  const spread = Math.sqrt(Math.log1p(noise * noise));
  const factor = Math.exp(spread * random.normal() - spread ** 2 / 2);
  return Math.min(Math.round(count * factor), Number.MAX_SAFE_INTEGER);
}

function awakeTrafficOf(tasks: Interval["tasks"]): number {
  return sum(tasks.map(({ traffic, asleep }) => (asleep ? 0 : traffic)));
}

/** The errors of the counters. They have a mean of 0. */
export class Noise {
  readonly #random: Random;
  /** Sleepers draw apart, so that what a policy reads without them does not depend on their being listed. */
  readonly #ofSleepers: Random;

  constructor(seed: number) {
    this.#random = new Random(seed, -4);
    this.#ofSleepers = new Random(seed, -5);
  }

  /** An interval as counters with this relative standard deviation would read it. */
  read(exact: Interval, noise: number): Interval {
    // A task's error is its CPU's too.
    const errors = new Map<number, number>();
    const tasks = exact.tasks.map((task) => {
      const traffic = misread(task.traffic, noise, task.asleep ? this.#ofSleepers : this.#random);
      errors.set(task.cpu, (errors.get(task.cpu) ?? 0) + traffic - task.traffic);
      return { ...task, traffic };
    });
    const queues = exact.queues?.map((queue) =>
      queue.traffic === undefined
        ? queue
        : { ...queue, traffic: Math.max(queue.traffic + (errors.get(queue.cpu) ?? 0), 0) },
    );
    const rest = Math.max(exact.traffic - awakeTrafficOf(exact.tasks), 0);
    const traffic = awakeTrafficOf(tasks) + misread(rest, noise, this.#random);
    const bufferFull = misread(exact.bufferFull, noise, this.#random);
    return { ...exact, bufferFull, traffic, ...(queues && { queues }), tasks };
  }
}
