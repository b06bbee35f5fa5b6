import { TraceWriter } from "../../formats/trace/write.js";
import { defineScenario, simulate } from "../../model/index.js";

/** A simulated trace of 64 CPUs and 10,000 short intervals, with tasks that keep changing phase. */
export function writeWideTrace(path: string) {
  const phased = (program: string, seconds: number) => ({
    name: program,
    count: 16,
    phases: [
      { program, seconds },
      { program: "namd", seconds: 1.5 * seconds },
    ],
  });
  const scenario = defineScenario({
    mlbScenario: 1,
    machine: { cpus: 64, bandwidthMBps: 400_000, inclinationPpm: 12_500 },
    intervalSeconds: 0.04,
    durationSeconds: 400,
    tasks: [
      phased("lbm", 20),
      phased("libquantum", 33),
      phased("GemsFDTD", 47),
      { program: "gobmk", count: 80 },
      { program: "soplex", count: 6, startSeconds: 150, stopSeconds: 250 },
    ],
  });
  const writer = new TraceWriter(path);
  writer.header({ source: "simulated", params: scenario.params });
  const result = simulate(scenario, { onInterval: ({ interval }) => writer.interval(interval) });
  writer.commit();
  return result;
}
