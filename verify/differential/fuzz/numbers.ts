import { MILLION } from "../../../model/core/policy.js";
import { U53_MAX } from "../../../model/core/subset.js";
import type { Dice } from "./dice.js";

/** Where a narrower or a signed type would wrap. */
export const TYPE_EDGES: readonly number[] = [7, 8, 15, 16, 31, 32].map((bits) => 2 ** bits);
const POWERS = Array.from({ length: 54 }, (_, bits) => 2 ** bits);
/** The counts at which `count * 1,000,000` outgrows 32, 53, 63, 64 and 65 bits. */
const PRODUCT_EDGES = [32, 53, 63, 64, 65].map((bits) => Math.floor(2 ** bits / MILLION));
/** Ratios that must saturate, and that look small once they have wrapped. */
const WRAPPING_RATIOS = [32, 32, 33, 48, 53, 54, 63, 64, 64, 65].map((bits) => 2 ** bits);

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

export function upTo(count: number): number[] {
  const numbers: number[] = [];
  for (let number = 0; number < count; number++) numbers.push(number);
  return numbers;
}

/** Of any magnitude, and often at an end of the range or beside a power of two. */
export function edgy(dice: Dice, min: number, max: number): number {
  const power = POWERS[dice.between(0, Math.ceil(Math.log2(max + 1)))];
  switch (dice.below(8)) {
    case 0:
      return clamp(min + dice.below(3), min, max);
    case 1:
      return clamp(max - dice.below(3), min, max);
    case 2:
      return clamp(dice.pick(TYPE_EDGES) + dice.nudge(), min, max);
    case 3:
      return clamp(power + dice.nudge(), min, max);
    default:
      return clamp(dice.below(power), min, max);
  }
}

/** Like `edgy`, for a range that may lie on either side of zero. A short one is covered evenly too. */
export function anyIn(dice: Dice, min: number, max: number): number {
  if (max - min < 2 ** 20 && dice.chance(0.4)) return dice.between(min, max);
  const isNegative = max < 0 || (min < 0 && dice.chance(0.5));
  return isNegative ? 0 - edgy(dice, Math.max(-max, 0), -min) : edgy(dice, Math.max(min, 0), max);
}

/** `value * factor / divisor`, rounded up and saturating. */
export function scaleUp(value: number, factor: number, divisor: number): number {
  const product = value * factor;
  if (product <= U53_MAX) return Math.ceil(product / divisor);
  // BigInts are slow, and the whole divisors in `value` can mostly be scaled apart from the rest.
  const rest = value % divisor;
  if (value <= U53_MAX && rest * factor <= U53_MAX)
    return Math.min(((value - rest) / divisor) * factor + Math.ceil((rest * factor) / divisor), U53_MAX);
  const exact = (BigInt(value) * BigInt(factor) + BigInt(divisor - 1)) / BigInt(divisor);
  return Math.min(Number(exact), U53_MAX);
}

/** The least count that gives `ratioPpm` over `divisor`, or now and then the one just short of it. */
export function countFor(dice: Dice, ratioPpm: number, divisor: number, shortChance: number): number {
  const count = scaleUp(ratioPpm, divisor, MILLION);
  return count > 0 && dice.chance(shortChance) ? count - 1 : count;
}

/** A count over `divisor` that strains the arithmetic, whatever ratio comes of it. */
export function strainingCount(dice: Dice, divisor: number): number {
  switch (dice.below(4)) {
    case 0:
      return dice.pick(PRODUCT_EDGES) + dice.nudge();
    case 1:
      return countFor(dice, dice.pick(WRAPPING_RATIOS), divisor, 0.3);
    default:
      return edgy(dice, 0, U53_MAX);
  }
}
