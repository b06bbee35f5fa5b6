// The design of a trial, and its statistics.
import { estimate, mean } from "../../model/basics/statistics.js";
import { Random } from "../../model/simulator/random.js";
import type { TimeChange, TrialResult } from "./file.js";

export type Side = "off" | "on";

/** For each round, the side that runs first. Each does so in half of them; chance has an odd one. */
export function drawOrder(rounds: number, seed: number): Side[] {
  const random = new Random(seed, 0);
  const sides = random.shuffled<Side>(["off", "on"]);
  return random.shuffled(Array.from({ length: rounds }, (_, round) => sides[round % 2]));
}

/**
 * Student's interval for the mean log ratio of at least two pairs of positive times. The means
 * are geometric, so that their ratio is the change.
 */
export function compareTimes(pairs: readonly Readonly<Record<Side, number>>[]): TimeChange {
  const { mean: centre, ci95 } = estimate(pairs.map(({ off, on }) => Math.log(on / off)));
  if (ci95 === null) throw new RangeError("one pair has no interval");
  const typical = (side: Side): number => Math.exp(mean(pairs.map((pair) => Math.log(pair[side]))));
  return {
    offSeconds: typical("off"),
    onSeconds: typical("on"),
    change: Math.expm1(centre),
    low: Math.expm1(centre - ci95),
    high: Math.expm1(centre + ci95),
  };
}

export function verdictOf({ low, high }: TimeChange): TrialResult["verdict"] {
  if (high < 0) return "better";
  return low > 0 ? "worse" : "unclear";
}
