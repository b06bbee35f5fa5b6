import { fields, oneOf, wholeNumber } from "../basics/value-checks.js";
import { MAX_WINDOW } from "../core/limits.js";
import { U32_MAX } from "../core/subset.js";
import { Variant } from "../core/types.js";
import type { Params } from "./types.js";

/** Equation 4's constants belong to a machine, so they have no default. */
export type PartialParams = Pick<Params, "inclinationPpm" | "baselinePpm"> & Partial<Params>;

export const DEFAULT_PARAMS = {
  window: 20,
  utilTolerancePercent: 25,
  minRuntimePercent: 5,
  variant: "repaired",
} as const satisfies Partial<Params>;

/** Section 5. */
export const DEFAULT_INTERVAL_MS = 4000;

export const PARAM_RANGES = {
  inclinationPpm: [1, U32_MAX],
  baselinePpm: [0, U32_MAX],
  window: [1, MAX_WINDOW],
  utilTolerancePercent: [0, 100],
  minRuntimePercent: [0, 100],
} as const;

/** Checks parameters and fills in the defaults. */
export function checkParams(value: unknown): Params {
  const given: Record<string, unknown> = { ...DEFAULT_PARAMS };
  for (const [name, setting] of Object.entries(fields(value, "params"))) {
    if (setting !== undefined && (name === "variant" || Object.hasOwn(PARAM_RANGES, name)))
      given[name] = setting;
  }
  const inRange = (name: keyof typeof PARAM_RANGES): number =>
    wholeNumber(given[name], `params.${name}`, PARAM_RANGES[name][0], PARAM_RANGES[name][1]);
  return {
    inclinationPpm: inRange("inclinationPpm"),
    baselinePpm: inRange("baselinePpm"),
    window: inRange("window"),
    utilTolerancePercent: inRange("utilTolerancePercent"),
    minRuntimePercent: inRange("minRuntimePercent"),
    variant: oneOf(given.variant, "params.variant", Object.values(Variant)),
  };
}
