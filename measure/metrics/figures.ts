// Equations 1 to 4 for each frame. Equations 1 and 4 and the window are the core's own.
// A model that does not export them gets the shipped one's.

import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { predictedDegradation, sensitivity } from "../../model/contention/equations.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import { toCoreParams } from "../../model/records/core-conversion.js";
import { structsOf } from "../../model/records/structs.js";
import type { Params } from "../../model/records/types.js";
import type { Frame } from "../stat/frames.js";
import type { Series } from "../stat/series.js";
import { CACHE_LINE_BYTES } from "../traffic-unit.js";
import type { Role } from "./choose-events.js";

/** One line of `mlb metrics --json`. A figure that the file does not allow is null. */
export interface IntervalMetrics {
  readonly run: number;
  readonly timeNs: number | null;
  readonly durationNs: number | null;
  readonly bufferFull: number | null;
  readonly traffic: number | null;
  readonly bytesPerSecond: number | null;
  readonly levelPpm: number | null;
  readonly raw: number | null;
  readonly predicted: number | null;
  readonly sensitivity: number | null;
  readonly predictedDegradation: number | null;
}

export interface Equations {
  readonly core: Core;
  readonly params?: Params;
  /** The most that Equation 4 may predict. Default: the CPUs that the rows name, if they do. */
  readonly cpuCount?: number;
}

export type SeriesByRole = Partial<Record<Role, Series>>;

function cpusOf({ rows }: Frame): number {
  const places = new Map<string, number>();
  for (const { place, cpuCount = 0 } of rows) places.set(place, Math.max(cpuCount, places.get(place) ?? 0));
  return Math.min([...places.values()].reduce((sum, count) => sum + count, 0) || MAX_CPUS, MAX_CPUS);
}

function sensitivityOf(count: (role: Role) => number | null): number | null {
  const [llcMisses, llcReferences] = [count("llcMisses"), count("llcReferences")];
  const [stallCycles, cycles] = [count("stallCycles"), count("cycles")];
  if (llcMisses === null || llcReferences === null || stallCycles === null || cycles === null) return null;
  if (llcMisses > llcReferences || stallCycles > cycles) return null;
  return sensitivity({ llcMisses, llcReferences, stallCycles, cycles });
}

export function figuresOf(
  frames: readonly Frame[],
  series: SeriesByRole,
  equations: Equations,
): IntervalMetrics[] {
  const { core } = equations;
  const params = equations.params && toCoreParams(equations.params);
  const schema = schemaOf(core);
  let state = structsOf(schema).state();
  return frames.map((frame, index) => {
    const count = (role: Role): number | null => {
      const value = series[role]?.counts[index];
      return typeof value === "number" ? value : null;
    };
    if (frame.run !== frames[index - 1]?.run) state = structsOf(schema).state();
    const { run, timeNs = null, durationNs = null } = frame;
    const [bufferFull, traffic] = [count("bufferFull"), count("traffic")];
    const levelPpm =
      bufferFull === null || traffic === null ? null : core.contentionLevel(bufferFull, traffic);
    const raw =
      params && levelPpm !== null
        ? core.predictedNumber(
            params,
            levelPpm,
            Math.min(equations.cpuCount ?? cpusOf(frame), schema.limits.cpus),
          )
        : null;
    const taskSensitivity = sensitivityOf(count);
    return {
      run,
      timeNs,
      durationNs,
      bufferFull,
      traffic,
      bytesPerSecond:
        traffic === null || durationNs === null
          ? null
          : Math.round((traffic * CACHE_LINE_BYTES * 1e9) / durationNs),
      levelPpm,
      raw,
      predicted: params && raw !== null ? core.smoothPrediction(params, state, raw) : null,
      sensitivity: taskSensitivity,
      predictedDegradation:
        levelPpm === null || taskSensitivity === null
          ? null
          : predictedDegradation(levelPpm / 1e6, taskSensitivity),
    };
  });
}
