import { INTERVAL_MS } from "../../kernel-patch/glue/context.js";
import { shown } from "../../model/basics/safe-text.js";
import { refuse } from "../../model/basics/value-checks.js";
import type { ScalarType, Schema } from "../../model/schema/schema.js";
import { checkScalar, parseScalar } from "../../model/schema/values.js";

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
export function parseKernelParams(texts: Readonly<Record<string, string>>, schema: Schema): KernelParams {
  const entries = Object.entries(texts).map(([given, text]) => {
    const { cName, type } =
      settable(schema).find(({ name, cName }) => given === name || given === cName) ??
      refuse("--param", `a trial cannot set ${shown(given)}; it can set ${paramNames(schema).join(", ")}`);
    return [cName, kernelText(text, type, `--param ${given}`)];
  });
  return Object.fromEntries(entries);
}
