import { MAX_WINDOW } from "../../../model/core/limits.js";
import { U32_MAX } from "../../../model/core/subset.js";
import { type Params, Variant } from "../../../model/core/types.js";
import { DEFAULT_PARAMS } from "../../../model/records/params.js";
import type { Dice } from "./dice.js";
import { edgy } from "./numbers.js";

function percent(dice: Dice, usual: number): number {
  if (dice.chance(0.4)) return usual;
  return dice.chance(0.5) ? dice.pick([0, 0, 1, 50, 99, 100]) : dice.between(0, 100);
}

function windowSize(dice: Dice): number {
  // A short window lets the prediction go where it is aimed.
  if (dice.chance(0.55)) return dice.pick([1, 1, 1, 2, 3, 4]);
  return dice.chance(0.5) ? dice.pick([DEFAULT_PARAMS.window, MAX_WINDOW]) : dice.between(1, MAX_WINDOW);
}

/** Mostly such that Equation 4 can reach `cpus`. */
export function drawParams(dice: Dice, cpus: number): Params {
  const steepest = Math.floor(U32_MAX / 2 / (cpus + 1) ** 2);
  const isExtreme = cpus < 64 && dice.chance(0.15);
  return {
    inclinationPpm: edgy(dice, 1, isExtreme ? U32_MAX : steepest),
    baselinePpm: edgy(dice, 0, isExtreme ? U32_MAX : 2 ** 30),
    window: windowSize(dice),
    utilTolerancePercent: percent(dice, DEFAULT_PARAMS.utilTolerancePercent),
    minRuntimePercent: percent(dice, DEFAULT_PARAMS.minRuntimePercent),
    variant: dice.chance(0.5) ? Variant.Listing : Variant.Repaired,
  };
}
