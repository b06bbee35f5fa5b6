import { formatTable } from "../../host/text-layout.js";
import type { Fit } from "../../model/contention/calibration.js";

/** The points beside the curve, and the curve's constants. */
export function formatFit({ inclination, baseline, inclinationError, rSquared, points }: Fit): string {
  const highest = points.reduce((most, { level }) => Math.max(most, level), 0);
  const decimal = (value: number): string => value.toFixed(highest < 0.1 ? 6 : 4);
  const rows = points.map(({ copies, level, fitted, residual }) => [
    String(copies),
    decimal(level),
    decimal(fitted),
    `${residual < 0 ? "-" : "+"}${decimal(Math.abs(residual))}`,
  ]);
  return [
    formatTable([["copies", "level", "fitted", "residual"], ...rows]),
    "",
    `level = ${decimal(inclination)} n² + ${decimal(baseline)}`,
    `R² is ${rSquared.toFixed(4)}, and the inclination's standard error ${decimal(inclinationError)}`,
  ].join("\n");
}
