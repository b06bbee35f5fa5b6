// Every prediction is a run of the simulator, as a user would make it.
import { defineScenario, simulate } from "../../../model/index.js";

/** Each group's speed, and the bandwidth of all, over ten ticks. A group is `{ count, gbps, stallShare, allowed? }`. */
export function predict(machine, groups) {
  const tasks = groups.map(({ count, gbps, stallShare, allowed }, index) => ({
    name: `${index}`,
    count,
    allowed,
    program: { bandwidthMBps: 1000 * gbps, stallShare },
  }));
  const spec = { mlbScenario: 1, memory: "latency", machine, durationSeconds: 0.04, tasks };
  const run = simulate(defineScenario(spec), { policy: "cfs" });
  const speeds = tasks.map(({ name }) => 1 / run.tasks.find((task) => task.name === name).stretch);
  return { speeds, gbps: run.bandwidthMBps / 1000 };
}

/** Where a rising function passes zero, or the end of the range that comes nearest. */
export function solve(rising, low: number, high: number, rounds = 14) {
  const middle = (low + high) / 2;
  if (rounds === 0) return middle;
  return rising(middle) > 0
    ? solve(rising, low, middle, rounds - 1)
    : solve(rising, middle, high, rounds - 1);
}

export const errorOf = (predicted: number, measured: number) => Math.abs(predicted / measured - 1);
