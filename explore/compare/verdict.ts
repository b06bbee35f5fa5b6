import type { Estimate } from "../../model/basics/statistics.js";

export const VERDICTS = ["better", "worse", "same", "unclear"] as const;

export type Verdict = (typeof VERDICTS)[number];

/**
 * A change is clear when all of its interval lies beyond `clear`, and nil when all of it lies within `nil`.
 * The first keeps a long suite from failing a harmless edit by chance.
 */
const MARGINS = {
  gain: { clear: 0.001, nil: 0.005 },
  cpuTime: { clear: 0.01, nil: 0.02 },
} as const;

type Direction = "up" | "down" | "level" | "unknown";

function directionOf({ mean, ci95 }: Estimate, { clear, nil }: { clear: number; nil: number }): Direction {
  if (ci95 === null) return "unknown";
  if (Math.abs(mean) - ci95 > clear) return mean > 0 ? "up" : "down";
  return Math.abs(mean) + ci95 <= nil ? "level" : "unknown";
}

export interface Ruling {
  readonly verdict: Verdict;
  readonly reason: string;
}

export const UNCHANGED: Ruling = { verdict: "same", reason: "no decision changed" };

/** From the candidate's gain, and its change to the worst-off group's CPU time. */
export function rulingOn(gain: Estimate, cpuTimeChange: Estimate): Ruling {
  const [speed, fairness] = [directionOf(gain, MARGINS.gain), directionOf(cpuTimeChange, MARGINS.cpuTime)];
  const reason = [
    { up: "faster", down: "slower", level: "", unknown: "" }[speed],
    { up: "fairer", down: "less fair", level: "", unknown: "" }[fairness],
  ]
    .filter(Boolean)
    .join(", ");
  // Speed never excuses unfairness, and some of the speed that unfairness bought may be given back.
  if (speed === "down" && fairness === "up" && cpuTimeChange.mean > -gain.mean)
    return { verdict: "better", reason };
  if (speed === "down" || fairness === "down") return { verdict: "worse", reason };
  if (speed === "up" || fairness === "up") return { verdict: "better", reason };
  if (speed === "level" && fairness === "level") return { verdict: "same", reason: "too small to matter" };
  return { verdict: "unclear", reason: gain.ci95 === null ? "one seed has no interval" : "within the noise" };
}
