import type { Estimate } from "../../model/basics/statistics.js";
import type { Lab } from "./lab.js";

/** A simulated figure. */
export interface Figure extends Estimate {
  readonly label: string;
  readonly unit: "" | "%" | "s";
}

export interface Claim {
  readonly id: string;
  /** Of the paper. Absent for a question that the paper does not ask. */
  readonly section?: string;
  readonly text: string;
  /** What counts as agreement. */
  readonly test: string;
  /** The likely reason for a disagreement, with the shipped model. */
  readonly reason?: string;
  check(lab: Lab): {
    readonly figures: readonly Figure[];
    readonly agrees: boolean;
    /** The test compares two means whose confidence intervals overlap. */
    readonly isWithinNoise?: boolean;
  };
}

export function plain(label: string, value: Estimate, unit: Figure["unit"] = ""): Figure {
  return { label, unit, ...value };
}

export function percent(label: string, { mean, ci95 }: Estimate): Figure {
  return { label, unit: "%", mean: mean * 100, ci95: ci95 === null ? null : ci95 * 100 };
}

/** Whether the whole confidence interval lies above zero. */
export function isPositive({ mean, ci95 }: Estimate): boolean {
  return mean > (ci95 ?? 0);
}

export function isNegative({ mean, ci95 }: Estimate): boolean {
  return isPositive({ mean: -mean, ci95 });
}

export const NEAR = "within a quarter of the paper's figure";

export function isNear(value: number, paper: number): boolean {
  return Math.abs(value - paper) <= Math.abs(paper) / 4;
}

export function overlap(one: Estimate, other: Estimate): boolean {
  return Math.abs(one.mean - other.mean) <= (one.ci95 ?? 0) + (other.ci95 ?? 0);
}
