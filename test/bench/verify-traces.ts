// The synthetic traces of the benchmark verify-speed.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Dice } from "../../verify/differential/fuzz/dice.js";

const INTERVALS_PER_HEADER = 25;
/** The headers take them in turn. */
const VARIANTS = ["listing", "repaired", "fair"];
const TASKS_PER_CPU = 2;
const DURATION_NS = 4e9;

/** Each header starts a machine of `cpusOf` CPUs. A quarter of its tasks are hungry, and all have fresh counts in every interval. */
function* lines(totalTasks: number, cpusOf: (dice: Dice) => number) {
  const dice = new Dice(1, 0);
  for (let written = 0, run = 0; written < totalTasks; run++) {
    const params = {
      inclinationPpm: 100_000,
      baselinePpm: 200_000,
      variant: VARIANTS[run % VARIANTS.length],
    };
    yield `${JSON.stringify({ mlbTrace: 1, params })}\n`;
    const cpus = cpusOf(dice);
    const mostTraffic = Array.from({ length: TASKS_PER_CPU * cpus }, () => (dice.chance(0.25) ? 2e8 : 4e6));
    for (let step = 1; step <= INTERVALS_PER_HEADER && written < totalTasks; step++) {
      const tasks = mostTraffic.map((most, index) => ({
        ...{ pid: 4000 + index, comm: `worker-${index}`, cpu: index % cpus },
        ...{ runtimeNs: dice.between(1.9e9, 2e9), traffic: dice.between(most / 2, most) },
      }));
      const traffic = tasks.reduce((sum, task) => sum + task.traffic, 0);
      const counts = { bufferFull: dice.below(2 * traffic), traffic };
      yield `${JSON.stringify({ timeNs: step * DURATION_NS, durationNs: DURATION_NS, cpus: `0-${cpus - 1}`, ...counts, tasks })}\n`;
      written += tasks.length;
    }
  }
}

export function writeTrace(path: string, ...shape: Parameters<typeof lines>) {
  return pipeline(lines(...shape), createWriteStream(path));
}
