// Section 4.2: fits level = inclination * n² + baseline to the levels that n streams cause.

import { sum } from "../basics/statistics.js";
import { CONSTANT_RANGES } from "../records/params.js";
import type { Params } from "../records/types.js";

export interface CalibrationPoint {
  /** The streaming programs that ran at once. */
  readonly copies: number;
  /** Equation 1 as a plain ratio, not in millionths. */
  readonly level: number;
}

export interface Fit {
  readonly inclination: number;
  readonly baseline: number;
  /** The inclination's standard error. */
  readonly inclinationError: number;
  /** The share of the levels' variance that the curve explains. */
  readonly rSquared: number;
  readonly points: readonly (CalibrationPoint & { readonly fitted: number; readonly residual: number })[];
}

export interface Calibration {
  /** Absent with too few points to fit. */
  readonly fit?: Fit;
  /** Absent when the fit is refused. */
  readonly constants?: Pick<Params, "inclinationPpm" | "baselinePpm">;
  readonly refusal?: string;
  readonly warning?: string;
}

interface Line {
  readonly slope: number;
  readonly intercept: number;
  readonly slopeError: number;
  /** Weighted. */
  readonly squaredError: number;
  readonly weights: readonly number[];
}

const MIN_R_SQUARED = 0.9;
/** Student's t at 95%, for 1, 2, … degrees of freedom. The last serves for all the rest. */
const T_VALUES = [12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23];

function leastSquares(xs: readonly number[], ys: readonly number[], weights: readonly number[]): Line {
  const weighted = (term: (x: number, y: number) => number): number =>
    sum(weights.map((weight, index) => weight * term(xs[index], ys[index])));
  const [meanX, meanY] = [weighted((x) => x) / sum(weights), weighted((_, y) => y) / sum(weights)];
  const spread = weighted((x) => (x - meanX) ** 2);
  const slope = weighted((x, y) => (x - meanX) * (y - meanY)) / spread;
  const intercept = meanY - slope * meanX;
  const squaredError = weighted((x, y) => (y - slope * x - intercept) ** 2);
  return {
    slope,
    intercept,
    squaredError,
    weights,
    slopeError: Math.sqrt(squaredError / (xs.length - 2) / spread),
  };
}

/**
 * Noise may be constant, or grow with the level, and then the high points would drown the baseline.
 * So the line is fitted with a variance of level^0, level^1 and level^2, and the likeliest is kept.
 */
function likeliestLine(xs: readonly number[], ys: readonly number[]): Line {
  const plain = leastSquares(
    xs,
    ys,
    ys.map(() => 1),
  );
  if (ys.some((y) => y <= 0)) return plain;
  const weightedLines = [1, 2].flatMap((power) => {
    const first = leastSquares(
      xs,
      ys,
      ys.map((y) => y ** -power),
    );
    // Weights from the points themselves favour those that came out low, so the line supplies the final ones.
    const fitted = xs.map((x) => first.slope * x + first.intercept);
    return fitted.every((y) => y > 0)
      ? leastSquares(
          xs,
          ys,
          fitted.map((y) => y ** -power),
        )
      : [];
  });
  const deviance = ({ squaredError, weights }: Line): number =>
    xs.length * Math.log(squaredError) - sum(weights.map(Math.log));
  return weightedLines.reduce((best, line) => (deviance(line) < deviance(best) ? line : best), plain);
}

function fitCurve(points: readonly CalibrationPoint[]): Fit {
  const levels = points.map(({ level }) => level);
  const { slope, intercept, slopeError } = likeliestLine(
    points.map(({ copies }) => copies ** 2),
    levels,
  );
  // Equation 4 has no negative baseline. The residuals are those of the curve that will be used.
  const baseline = Math.max(intercept, 0);
  const fitted = points.map((point) => {
    const level = slope * point.copies ** 2 + baseline;
    return { ...point, fitted: level, residual: point.level - level };
  });
  const mean = sum(levels) / levels.length;
  const variation = sum(levels.map((level) => (level - mean) ** 2));
  const rSquared = variation > 0 ? 1 - sum(fitted.map(({ residual }) => residual ** 2)) / variation : 0;
  return { inclination: slope, baseline, inclinationError: slopeError, rSquared, points: fitted };
}

function refusalOf({ inclination, baseline, inclinationError, rSquared, points }: Fit): string | undefined {
  const [least, most] = CONSTANT_RANGES.inclinationPpm;
  if (!(inclination * 1e6 >= least)) return "the level does not rise with the number of copies";
  if (inclination < T_VALUES[Math.min(points.length - 2, T_VALUES.length) - 1] * inclinationError)
    return "the level's rise cannot be told from its noise";
  if (!(rSquared >= MIN_R_SQUARED))
    return `the levels do not follow a·n² + b: R² is ${rSquared.toFixed(2)}, and ${MIN_R_SQUARED} is needed`;
  if (Math.max(inclination, baseline) * 1e6 > most)
    return `a constant is above ${most / 1e6}, the most that Equation 4 takes`;
  return undefined;
}

function warningOf({ points }: Fit, distinctCopies: number): string | undefined {
  if (distinctCopies < 4) return "with only three numbers of copies, the curve's shape is hardly tested";
  const straight = leastSquares(
    points.map(({ copies }) => copies),
    points.map(({ level }) => level),
    points.map(() => 1),
  );
  return 4 * straight.squaredError < sum(points.map(({ residual }) => residual ** 2))
    ? "a straight line fits these points far better than the curve, " +
        "so Equation 4 will be rough on this machine"
    : undefined;
}

/** Equation 4's constants for these points, or the reason why they would mean nothing. */
export function calibrate(points: readonly CalibrationPoint[]): Calibration {
  const distinctCopies = new Set(points.map(({ copies }) => copies)).size;
  if (distinctCopies < 3)
    return {
      refusal: `a curve needs at least 3 different numbers of copies, and the points have ${distinctCopies}`,
    };
  const fit = fitCurve(points);
  const refusal = refusalOf(fit);
  if (refusal !== undefined) return { fit, refusal };
  const constants = {
    inclinationPpm: Math.round(fit.inclination * 1e6),
    baselinePpm: Math.round(fit.baseline * 1e6),
  };
  return { fit, constants, warning: warningOf(fit, distinctCopies) };
}
