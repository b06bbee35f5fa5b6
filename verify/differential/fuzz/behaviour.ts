// How the tasks of a run behave. A run keeps to one style, since ties need values that repeat.

import type { Params } from "../../../model/core/policy.js";
import { mulDiv, U32_MAX, U53_MAX } from "../../../model/core/subset.js";
import type { Dice } from "./dice.js";
import { clamp, edgy, scaleUp, TYPE_EDGES } from "./numbers.js";

export type Draw = () => number;

export function drawDuration(dice: Dice): number {
  const kind = dice.below(10);
  if (kind < 4) return 4_000_000_000;
  if (kind < 6) return dice.between(1_000_000, 20_000_000_000);
  if (kind < 7) return dice.between(1, 300);
  // Long enough that an ordinary intensity needs more than 64 bits on the way.
  if (kind < 8) return dice.between(2 ** 40, 2 ** dice.between(41, 52));
  return edgy(dice, 1, U53_MAX);
}

/** The two edges in the shipped model that runtimes are aimed at. A copy may have done away with either. */
type Edges = Partial<Pick<Params, "minRuntimePercent" | "utilTolerancePercent">>;

export function percentage(value: unknown): number {
  return typeof value === "number" ? clamp(value, 0, 100) : 0;
}

/** The greatest difference between two runtimes that are alike. */
export function runtimeTolerance(params: Edges, durationNs: number): number {
  return mulDiv(durationNs, percentage(params.utilTolerancePercent), 100);
}

/** The least runtime that is tracked. */
export function leastTracked(params: Edges, durationNs: number): number {
  return Math.max(1, scaleUp(durationNs, percentage(params.minRuntimePercent), 100));
}

export function runtimeStyle(dice: Dice, params: Params, durationNs: number): Draw {
  const least = leastTracked(params, durationNs);
  const tolerance = runtimeTolerance(params, durationNs);
  const usual = dice.between(least, durationNs);
  const styles: readonly Draw[] = [
    () => usual,
    () => (dice.chance(0.5) ? usual : usual + tolerance + dice.below(2)),
    () => usual + dice.below(3) * tolerance + dice.below(2),
    () => dice.between(least, durationNs),
  ];
  const oddities: readonly Draw[] = [
    () => least - dice.below(2),
    () => least - dice.below(2),
    () => dice.below(2),
    () => dice.below(least),
    () => usual + dice.pick(TYPE_EDGES),
    // Real counts do not add up, so a task may seem to run for longer than the interval.
    () => scaleUp(durationNs, dice.pick(TYPE_EDGES), 100),
    () => edgy(dice, 0, U53_MAX),
  ];
  const style = dice.chance(0.2) ? styles[0] : dice.pick(styles);
  const oddShare = dice.pick([0, 0, 0.1, 0.3]);
  return () => clamp((dice.chance(oddShare) ? dice.pick(oddities) : style)(), 0, U53_MAX);
}

/** Above `U32_MAX`, an intensity saturates. */
export function intensityStyle(dice: Dice): Draw {
  const levels = dice.between(2, 6);
  const floor = dice.pick([0, 0, 1000, dice.pick(TYPE_EDGES) - 2, U32_MAX - 3]);
  const step = dice.pick([1, 1, 1, 1000, dice.pick(TYPE_EDGES)]);
  const hotShare = dice.pick([0.15, 0.3, 0.5]);
  const ceiling = 2 ** dice.between(4, 33);
  const fewLevels: Draw = () => floor + step * dice.below(levels);
  return dice.pick<Draw>([
    fewLevels,
    fewLevels,
    fewLevels,
    () => (dice.chance(hotShare) ? ceiling - dice.below(levels) : dice.below(levels)),
    () => dice.below(ceiling),
    () => edgy(dice, 0, U32_MAX + 2),
  ]);
}
