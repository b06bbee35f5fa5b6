/** A mean over seeds, and the half-width of its 95% confidence interval: null with a single seed. */
export interface Estimate {
  readonly mean: number;
  readonly ci95: number | null;
}

/** Student's t, two-sided at 95%, for 1 to 10 degrees of freedom. */
const T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** Beyond the table, the Cornish-Fisher expansion is right to three figures. */
function studentT(freedom: number): number {
  return T_95[freedom - 1] ?? 1.96 + 2.3723 / freedom + 2.8227 / freedom ** 2 + 2.556 / freedom ** 3;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function estimate(samples: readonly number[]): Estimate {
  const centre = mean(samples);
  const freedom = samples.length - 1;
  if (freedom === 0) return { mean: centre, ci95: null };
  const variance = sum(samples.map((sample) => (sample - centre) ** 2)) / freedom;
  return { mean: centre, ci95: studentT(freedom) * Math.sqrt(variance / samples.length) };
}

/** `12.3 ± 0.4`, after multiplying by `scale`. */
export function formatEstimate(value: Estimate | null, digits: number, scale = 1): string {
  if (value === null) return "-";
  const fixed = (number: number): string => (number * scale).toFixed(digits).replace(/^-(?=[0.]+$)/, "");
  return value.ci95 === null ? fixed(value.mean) : `${fixed(value.mean)} ± ${fixed(value.ci95)}`;
}
