// The stress test of section 4.2: the contention level with 0, 1, 2, … streams running.
import { join } from "node:path";
import { buildProgram } from "../../host/build-program.js";
import { withScratchDirectory } from "../../host/files.js";
import { Cores } from "../../host/machine/cores.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { CalibrationPoint } from "../../model/contention/calibration.js";
import type { Counters } from "../choose-counters.js";
import { labelOf } from "../event-name.js";
import { isPerCore } from "../per-core.js";
import { type Counts, countingFlags, readCounts } from "../read-counts.js";
import { perfFailure, runPerf } from "../run-perf.js";
import type { StressPlan } from "./plan.js";
import { Stressors } from "./stressor.js";

export type MeasuredPoint = CalibrationPoint & Counts;

type Tell = (message: string) => void;

async function count(
  counters: Counters,
  plan: StressPlan,
  file: string,
  warnings: Set<string>,
): Promise<Counts> {
  const needsCores = counters.full.some((event) => isPerCore(event, counters.platform));
  const cpus = ["--all-cpus", "--cpu", formatCpuList(plan.counted), ...(needsCores ? ["--no-aggr"] : [])];
  const flags = [...cpus, ...countingFlags(counters, file)];
  const { code, stderr } = await runPerf(["stat", ...flags, "--", "sleep", String(plan.seconds)]);
  if (code !== 0) throw perfFailure(stderr);
  return readCounts(file, counters, warnings, needsCores ? Cores.of(plan.counted) : undefined, warnings);
}

function usablePoints(
  points: readonly MeasuredPoint[],
  { traffic, full }: Counters,
  tell: Tell,
): MeasuredPoint[] {
  for (const [key, sum] of [
    ["traffic", traffic],
    ["bufferFull", full],
  ] as const) {
    if (points.every((point) => point[key] === 0))
      throw new InconclusiveError(
        `${printable(labelOf(sum))} is zero throughout: streaming does not cause it, ` +
          "or the counter does not work here",
      );
  }
  const usable = points.filter((point) => point.traffic > 0);
  if (usable.length < points.length)
    tell(`warning: ${points.length - usable.length} points had no traffic, and so no level`);
  return usable;
}

export async function runStressTest(
  counters: Counters,
  plan: StressPlan,
  core: Core,
  tell: Tell,
): Promise<MeasuredPoint[]> {
  const stressors = new Stressors(await buildProgram("stream"), plan.mebibytes);
  const points: MeasuredPoint[] = [];
  const warnings = new Set<string>();
  try {
    await withScratchDirectory(async (scratch) => {
      for (let copies = 0; copies <= plan.stressed.length; copies++) {
        if (copies > 0) await stressors.add(plan.stressed[copies - 1]);
        tell(`Measuring with ${copies} of ${plan.stressed.length} copies`);
        for (let repeat = 0; repeat < plan.repeats; repeat++) {
          const counts = await count(counters, plan, join(scratch, "stat.csv"), warnings);
          stressors.checkRunning();
          points.push({
            copies,
            level: core.contentionLevel(counts.bufferFull, counts.traffic) / 1e6,
            ...counts,
          });
        }
      }
    });
  } finally {
    await stressors.stop();
  }
  for (const warning of [...warnings].slice(0, 4)) tell(`warning: ${warning}`);
  return usablePoints(points, counters, tell);
}
