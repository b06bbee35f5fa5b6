// How the tasks of a run behave. A run keeps to one style, since ties need values that repeat.

import { mulDiv, U32_MAX, U53_MAX } from "../../../model/core/subset.js";
import type { Dice } from "./dice.js";
import type { Edges } from "./edges.js";
import { clamp, edgy, scaleUp, TYPE_EDGES } from "./numbers.js";

export type Draw = () => number;

export function drawDuration(dice: Dice, edges: Edges): number {
  const kind = dice.below(10);
  if (kind < 4) return 4_000_000_000;
  if (kind < 6) return dice.between(1_000_000, 20_000_000_000);
  if (kind < 7) return dice.between(1, 300);
  // Long enough that an ordinary intensity needs more than 64 bits on the way.
  if (kind < 8) return dice.between(2 ** 40, 2 ** dice.between(41, 52));
  return edges.anyIn(dice, 1, U53_MAX);
}

/** Two runtimes that differ by more are unlike, by any of the model's percentages. */
export function runtimeTolerance(edges: Edges, durationNs: number): number {
  return mulDiv(durationNs, edges.greatest.percent, 100);
}

/** A task that ran for this long passes all of them. */
export function leastTracked(edges: Edges, durationNs: number): number {
  return Math.max(1, scaleUp(durationNs, edges.greatest.percent, 100));
}

export function runtimeStyle(dice: Dice, edges: Edges, durationNs: number): Draw {
  const least = leastTracked(edges, durationNs);
  const tolerance = mulDiv(durationNs, edges.percent(dice), 100);
  const atPercent: Draw = () => Math.max(1, scaleUp(durationNs, edges.percent(dice), 100)) - dice.below(2);
  const usual = dice.between(least, durationNs);
  const styles: readonly Draw[] = [
    () => usual,
    () => (dice.chance(0.5) ? usual : usual + tolerance + dice.below(2)),
    () => usual + dice.below(3) * tolerance + dice.below(2),
    () => dice.between(least, durationNs),
  ];
  const oddities: readonly Draw[] = [
    atPercent,
    atPercent,
    atPercent,
    () => dice.below(2),
    () => dice.below(least),
    () => usual + dice.pick(TYPE_EDGES),
    // Real counts do not add up, so a task may seem to run for longer than the interval.
    () => scaleUp(durationNs, dice.pick(TYPE_EDGES), 100),
    () => edgy(dice, 0, U53_MAX),
    () => edges.near(dice, 0, U53_MAX) ?? usual,
  ];
  const style = dice.chance(0.2) ? styles[0] : dice.pick(styles);
  const oddShare = dice.pick([0, 0, 0.1, 0.3]);
  return () => clamp((dice.chance(oddShare) ? dice.pick(oddities) : style)(), 0, U53_MAX);
}

/** Above `U32_MAX`, an intensity saturates. */
export function intensityStyle(dice: Dice, edges: Edges): Draw {
  const levels = dice.between(2, 6);
  const edge = Math.max(0, (edges.near(dice, 0, U32_MAX) ?? 0) - 1);
  const floor = dice.pick([0, 0, 1000, edge, edge, dice.pick(TYPE_EDGES) - 2, U32_MAX - 3]);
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
    () => edges.anyIn(dice, 0, U32_MAX + 2),
  ]);
}
