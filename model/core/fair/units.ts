// Arithmetic that saturates, so that no count can overflow.

import { linesPerMs, MAX_LOAD, MILLION, type Step } from "../policy.js";
import { divide, type u53 } from "../subset.js";
import { MAX_RATE, MAX_STAKE, MAX_WAIT_MS, type Rate, type Shift, type Stake, type WaitMs } from "./types.js";

export function asRate(value: number): Rate {
  return Math.min(Math.max(value, 0), MAX_RATE);
}

export function asShift(value: number): Shift {
  return Math.min(Math.max(value, -MAX_RATE), MAX_RATE);
}

export function asStake(value: number): Stake {
  return Math.min(Math.max(value, 0), MAX_STAKE);
}

export function asWait(ms: number): WaitMs {
  return Math.min(Math.max(ms, 0), MAX_WAIT_MS);
}

export function addCounts(one: u53, other: u53): u53 {
  return Math.min(Math.min(one, MAX_LOAD) + Math.min(other, MAX_LOAD), MAX_LOAD);
}

export function rateOver(lines: u53, ns: u53): Rate {
  return asRate(linesPerMs(lines, ns));
}

export function elapsedMs(step: Step): WaitMs {
  return asWait(divide(step.interval.durationNs, MILLION));
}
