// One curve of latency against bandwidth, for every machine. Delays are multiples of the idle latency.
import { LATENCY_CURVE } from "./constants.js";
import type { Machine } from "./machines.js";
import type { Program } from "./programs.js";

const { slope, bend } = LATENCY_CURVE;

/** The time that a request queues for, where this share of the bandwidth is in use. */
export function delayAt(utilisation: number): number {
  const used = Math.min(utilisation, 1);
  return (slope * used) / (1 - bend * used);
}

export const SATURATED_DELAY = delayAt(1);

/** Latency alone on the machine, as a multiple of the idle latency. */
export function soloLatency(
  { bandwidthMBps, llcBandwidthMBps = Infinity }: Machine,
  program: Program,
): number {
  return (
    1 + delayAt(program.bandwidthMBps / bandwidthMBps) + delayAt(program.bandwidthMBps / llcBandwidthMBps)
  );
}

/**
 * Where the curve meets a demand that is `utilisation` at the present `delay`, and at a delay d is that over
 * 1 + `elasticity`·(d − `delay`). This is exact for like tasks, and a close step for a mixture.
 */
export function delayThatMeets(utilisation: number, elasticity: number, delay: number): number {
  const linear = 1 - elasticity * delay - bend * utilisation;
  const divisor = linear + Math.sqrt(linear * linear + 4 * elasticity * slope * utilisation);
  return divisor > 0 ? Math.min((2 * slope * utilisation) / divisor, SATURATED_DELAY) : SATURATED_DELAY;
}
