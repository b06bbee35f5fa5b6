import { shown } from "../basics/safe-text.js";
import { fields, refuse } from "../basics/value-checks.js";
import { U32_MAX } from "../core/subset.js";
import type { Param, Scalar, Schema } from "../schema/schema.js";
import { SHIPPED_SCHEMA } from "../schema/shipped.js";
import { checkScalar, isOfType, ownField, parseScalar } from "../schema/values.js";
import { asStored, withStoredDefaults } from "./stored.js";
import type { Decision, Params } from "./types.js";

/** Equation 4's constants belong to a machine, so they have no default. */
export type Constants = Pick<Params, "inclinationPpm" | "baselinePpm">;

/** What a platform may give as its constants. Every model's types hold it. */
export const CONSTANT_RANGES = { inclinationPpm: [1, U32_MAX], baselinePpm: [0, U32_MAX] } as const;

/** Some parameters: of the shipped model, or of a copy that has its own. */
export type Settings = Partial<Params> | Readonly<Record<string, Scalar | undefined>>;

export type PartialParams = Constants & Settings;

/** Section 5. */
export const DEFAULT_INTERVAL_MS = 4000;
export const INTERVAL_MS = { value: DEFAULT_INTERVAL_MS, min: 10, max: 3_600_000 } as const;

/** How long to wait after some nodes' steps: as the most urgent asks, but never longer than the user's interval. */
export function waitAfterMs(decisions: readonly Pick<Decision, "nextStepMs">[], intervalMs: number): number {
  const asked = decisions.map(({ nextStepMs }) => Math.max(nextStepMs || Infinity, INTERVAL_MS.min));
  return Math.min(intervalMs, ...asked);
}

export function defaultsOf({ params }: Schema): Omit<Params, keyof Constants> {
  const entries = params.flatMap((param) =>
    param.default === undefined ? [] : [[param.name, param.default]],
  );
  return Object.fromEntries(entries);
}

export function takesConstants({ params }: Schema): boolean {
  return params.some(({ name }) => Object.hasOwn(CONSTANT_RANGES, name));
}

/** What a `Balancer` and a trace fill in. */
export const DEFAULT_PARAMS: Omit<Params, keyof Constants> = defaultsOf(withStoredDefaults(SHIPPED_SCHEMA));

function checkEach(value: unknown, params: readonly Param[]): Params {
  const given = fields(value, "params");
  const entries = params.map(({ name, type, default: usual }) => {
    const own = ownField(given, name);
    return [name, checkScalar(own === undefined ? usual : own, type, `params.${name}`)];
  });
  return Object.fromEntries(entries);
}

/** Checks a model's parameters and fills in its stored defaults. Those of other models are left out. */
export function checkParams(value: unknown, { params }: Schema = SHIPPED_SCHEMA): Params {
  return checkEach(value, params.map(asStored));
}

/** The same for a new patch or simulation, which takes every default as the model declares it. */
export function checkNewParams(value: unknown, { params }: Schema): Params {
  return checkEach(value, params);
}

/** Those of one model's settings that another has, and whose values it allows. */
export function settingsThatFit(settings: Settings, { params }: Schema): Settings {
  const fitting = params.filter(({ name, type }) => isOfType(ownField(settings, name), type));
  return Object.fromEntries(fitting.map(({ name }) => [name, ownField(settings, name) as Scalar]));
}

function paramNamed(name: string, { params }: Schema, place: string): Param {
  const known = params.map((param) => param.name).join(", ");
  return (
    params.find((param) => param.name === name) ??
    params.find((param) => param.cName === name) ??
    refuse(place, `the model has no parameter ${shown(name)}; it has ${known}`)
  );
}

export function checkParam(name: string, value: unknown, schema: Schema, place: string): Scalar {
  return checkScalar(value, paramNamed(name, schema, place).type, place);
}

function settingsFrom(
  value: unknown,
  schema: Schema,
  place: string,
  read: (setting: unknown, param: Param) => Scalar,
): Settings {
  const given = Object.entries(fields(value, place)).filter(([, setting]) => setting !== undefined);
  return Object.fromEntries(
    given.map(([name, setting]) => {
      const param = paramNamed(name, schema, place);
      return [param.name, read(setting, param)];
    }),
  );
}

/** Checks what someone set on purpose, where a name that the model lacks is a mistake. */
export function checkSettings(value: unknown, schema: Schema): Settings {
  return settingsFrom(value, schema, "params", (setting, { name, type }) =>
    checkScalar(setting, type, `params.${name}`),
  );
}

/** Like `checkSettings`, for the text of a flag. */
export function parseSettings(
  texts: Readonly<Record<string, string>>,
  schema: Schema,
  flag = "--param",
): Settings {
  return settingsFrom(texts, schema, flag, (text, { name, type }) =>
    checkScalar(parseScalar(`${text}`, type), type, `${flag} ${name}`),
  );
}
