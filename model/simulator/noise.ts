import { sum } from "../basics/statistics.js";
import type { Interval } from "../records/types.js";
import type { Random } from "./random.js";

/** An interval as counters with this relative standard deviation would read it. The errors have a mean of 0. */
export function withNoise(interval: Interval, noise: number, random: Random): Interval {
  const spread = Math.sqrt(Math.log1p(noise * noise));
  const misread = (count: number): number =>
    Math.min(
      Math.round(count * Math.exp(spread * random.normal() - spread ** 2 / 2)),
      Number.MAX_SAFE_INTEGER,
    );
  const trafficOf = (tasks: Interval["tasks"]): number => sum(tasks.map(({ traffic }) => traffic));
  const tasks = interval.tasks.map((task) => ({ ...task, traffic: misread(task.traffic) }));
  const unlisted = Math.max(interval.traffic - trafficOf(interval.tasks), 0);
  const traffic = trafficOf(tasks) + misread(unlisted);
  // A task's error is its CPU's too.
  const errors = new Map<number, number>();
  for (const [index, task] of tasks.entries())
    errors.set(task.cpu, (errors.get(task.cpu) ?? 0) + task.traffic - interval.tasks[index].traffic);
  const queues = interval.queues?.map((queue) =>
    queue.traffic === undefined
      ? queue
      : { ...queue, traffic: Math.max(queue.traffic + (errors.get(queue.cpu) ?? 0), 0) },
  );
  return { ...interval, bufferFull: misread(interval.bufferFull), traffic, ...(queues && { queues }), tasks };
}
