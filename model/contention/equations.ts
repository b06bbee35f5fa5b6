// The paper's equations. 1 and 4 decide, so they are the core's own, behind checks of their ranges.

import { type Core, equationsOf, schemaOf, shippedCore } from "../balancer/shipped-core.js";
import { wholeNumber } from "../basics/value-checks.js";
import { MAX_CPUS } from "../core/policy.js";
import { U32_MAX, U53_MAX } from "../core/subset.js";
import { toCoreParams } from "../records/core-conversion.js";
import { checkParams, type PartialParams } from "../records/params.js";

/** Equation 1, in millionths. */
export function contentionLevel(bufferFull: number, traffic: number, core: Core = shippedCore): number {
  return equationsOf(core).contentionLevel(
    wholeNumber(bufferFull, "bufferFull", 0, U53_MAX),
    wholeNumber(traffic, "traffic", 0, U53_MAX),
  );
}

/** A task's counts while it runs alone. */
export interface CacheCounts {
  readonly llcMisses: number;
  readonly llcReferences: number;
  readonly stallCycles: number;
  readonly cycles: number;
}

/** Equation 2: how much a task has to lose, from 0 to 1. With no references or no cycles, nothing. */
export function sensitivity({ llcMisses, llcReferences, stallCycles, cycles }: CacheCounts): number {
  if (llcReferences === 0 || cycles === 0) return 0;
  return (1 - llcMisses / llcReferences) * (stallCycles / cycles);
}

/** Equation 3. `level` is Equation 1 as a plain ratio, not in millionths. */
export function predictedDegradation(level: number, taskSensitivity: number): number {
  return level * taskSensitivity;
}

/** Equation 4: the number of intensive tasks that run at once, at most `cpuCount`. */
export function predictedNumber(
  params: PartialParams,
  levelPpm: number,
  cpuCount: number = MAX_CPUS,
  core: Core = shippedCore,
): number {
  const schema = schemaOf(equationsOf(core));
  return equationsOf(core).predictedNumber(
    toCoreParams(checkParams(params, schema)),
    wholeNumber(levelPpm, "levelPpm", 0, U32_MAX),
    Math.min(wholeNumber(cpuCount, "cpuCount", 0, MAX_CPUS), schema.limits.cpus),
  );
}
