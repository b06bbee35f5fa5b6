// The parameters of a trace that perf measured. No policy ran, so they are those of a new patch.
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import {
  constantsOf,
  DEFAULT_PLATFORM,
  needsConstants,
  PLATFORMS,
  type Platform,
  UNCALIBRATED,
} from "../../model/contention/platforms.js";
import { CONSTANT_RANGES, checkNewParams, defaultsOf, type Settings } from "../../model/records/params.js";
import type { Params } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { ownField } from "../../model/schema/values.js";

export interface HeaderParams {
  readonly params: Params;
  /** Where Equation 4's constants come from. */
  readonly note: string;
  readonly isBorrowed?: boolean;
}

/** `platform` is the one whose constants suit the events, if any does. */
export function headerParams(
  platform: Platform | undefined,
  settings: Settings,
  schema: Schema,
): HeaderParams {
  const withConstants = (constants: object): Params => checkNewParams({ ...constants, ...settings }, schema);
  const names = Object.keys(CONSTANT_RANGES);
  const given = names.filter((name) => ownField(settings, name) !== undefined);
  if (given.length === names.length)
    return { params: withConstants({}), note: "the constants are from --param" };
  if (platform?.constants !== undefined) {
    const but = given.length > 0 ? `, but for ${given[0]}` : "";
    return {
      params: withConstants(constantsOf(platform)),
      note: `the constants are those of ${platform.name}${but}`,
    };
  }
  if (given.length > 0)
    throw new InputError(
      `--param ${given[0]}: no platform gives the other constant; set ${names.join(" and ")}`,
    );
  if (!needsConstants(settings, schema))
    return { params: withConstants(UNCALIBRATED), note: "uncalibrated, since the policy needs no constants" };

  const variant = ownField({ ...defaultsOf(schema), ...settings }, "variant");
  const policy = variant === undefined ? "this model" : `the variant ${printable(String(variant))}`;
  if (platform !== undefined) {
    throw new InputError(
      `${policy} needs Equation 4's constants, and platform ${platform.name} has none; ` +
        `run mlb calibrate on such a machine and pass its file to --platform, or set ${names.join(" and ")} with --param`,
    );
  }
  return {
    params: withConstants(constantsOf(PLATFORMS.find(({ name }) => name === DEFAULT_PLATFORM) as Platform)),
    note:
      `${policy} needs constants, and these are the paper's for the ${DEFAULT_PLATFORM}, not this machine's: ` +
      "run mlb calibrate, then mlb replay --platform FILE",
    isBorrowed: true,
  };
}
