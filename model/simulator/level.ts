import { MILLION } from "../core/policy.js";
import { STREAM_MBPS } from "./constants.js";
import type { Machine } from "./machines.js";

/** Section 4.2: the level is a·n² + b, where n is what the running tasks ask for, counted in streams. */
export function levelAt(machine: Machine, demandMBps: number): number {
  const streams = demandMBps / STREAM_MBPS;
  return (machine.inclinationPpm * streams * streams + machine.baselinePpm) / MILLION;
}
