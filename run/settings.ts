// What `--param` may set on a running machine: the model's parameters, and those of the patch's glue.
import { shown } from "../model/basics/safe-text.js";
import { refuse } from "../model/basics/value-checks.js";
import type { PerfEvent } from "../model/contention/platforms.js";
import { INTERVAL_MS, parseSettings, type Settings } from "../model/records/params.js";
import type { ScalarType, Schema } from "../model/schema/schema.js";
import { checkScalar, parseScalar } from "../model/schema/values.js";

/** Parameters as the text of the kernel's files, by the files' names. */
export type KernelParams = Readonly<Record<string, string>>;

interface Settable {
  readonly name: string;
  readonly cName: string;
  /** None for an event. */
  readonly type?: ScalarType;
}

const GLUES_PARAMS: readonly Settable[] = [
  {
    name: "intervalMs",
    cName: "interval_ms",
    type: { kind: "integer", min: INTERVAL_MS.min, max: INTERVAL_MS.max },
  },
  { name: "trafficEvent", cName: "traffic_event" },
  { name: "fullEvent", cName: "full_event" },
];

export const EVENT_PARAMS: readonly string[] = GLUES_PARAMS.flatMap(({ cName, type }) =>
  type ? [] : [cName],
);

const EVENT = /^(0x[\da-f]+|\d+)(:(0x[\da-f]+|\d+)){1,2}$/i;

function settable({ params }: Schema): Settable[] {
  return [...GLUES_PARAMS, ...params];
}

/** The files of a kernel that was made from this model, without `enabled` and `state`. */
export function paramNames(schema: Schema): string[] {
  return settable(schema).map(({ cName }) => cName);
}

function kernelText(text: string, type: ScalarType | undefined, place: string): string {
  if (type === undefined)
    return EVENT.test(text) ? text : refuse(place, `expected type:config[:config1], found ${shown(text)}`);
  const value = checkScalar(parseScalar(text, type), type, place);
  return `${typeof value === "boolean" ? Number(value) : value}`;
}

/** Checks the text of `--param`. */
export function parseKernelParams(
  texts: Readonly<Record<string, string>>,
  schema: Schema,
  who = "a trial",
): KernelParams {
  const entries = Object.entries(texts).map(([given, text]) => {
    const { cName, type } =
      settable(schema).find(({ name, cName }) => given === name || given === cName) ??
      refuse("--param", `${who} cannot set ${shown(given)}; it can set ${paramNames(schema).join(", ")}`);
    return [cName, kernelText(text, type, `--param ${given}`)];
  });
  return Object.fromEntries(entries);
}

export interface RunSettings {
  readonly model: Settings;
  readonly intervalMs?: number;
  readonly trafficEvent?: PerfEvent;
  readonly fullEvent?: PerfEvent;
}

function eventOf(text: string | undefined): PerfEvent | undefined {
  if (text === undefined) return undefined;
  const [type, config, config1 = 0n] = text.split(":").map(BigInt);
  return {
    name: text,
    type: Number(type),
    config: `0x${config.toString(16)}`,
    config1: `0x${config1.toString(16)}`,
  };
}

/** The same text, for the model at user level. */
export function parseRunSettings(texts: Readonly<Record<string, string>>, schema: Schema): RunSettings {
  const { interval_ms, traffic_event, full_event } = parseKernelParams(texts, schema, "a run");
  const isGlues = (given: string): boolean =>
    GLUES_PARAMS.some(({ name, cName }) => given === name || given === cName);
  return {
    model: parseSettings(
      Object.fromEntries(Object.entries(texts).filter(([given]) => !isGlues(given))),
      schema,
    ),
    intervalMs: interval_ms === undefined ? undefined : Number(interval_ms),
    trafficEvent: eventOf(traffic_event),
    fullEvent: eventOf(full_event),
  };
}
