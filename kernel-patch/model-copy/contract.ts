// What mlb and the kernel's glue name in a model, and the type that each must have if it is there. The
// translator adds the few fields that every model needs, which model/core/policy.ts tags.
import { U32_MAX, U53_MAX } from "../../model/core/subset.js";
import {
  type Input,
  inKernel,
  MAX_PID,
  MOVE_INPUTS,
  QUEUE_INPUTS,
  TASK_INPUTS,
} from "../../model/schema/catalogue.js";
import type { MOVE_BASICS } from "../../model/schema/move.js";
import type { FixedNames } from "../translator/backend/fixed-names.js";
import type { FieldLayout, TypeLayout } from "../translator/layout.js";

export interface Need {
  /** In words, for the message. */
  readonly what: string;
  isMet(type: TypeLayout | { readonly kind: "void" }): boolean;
}

function is(kind: "boolean" | "void"): Need {
  return { what: kind, isMet: (type) => type.kind === kind };
}

function named(kind: "enum" | "struct", name: string): Need {
  return { what: name, isMet: (type) => type.kind === kind && type.name === name };
}

function array(kind: "span" | "list", item: Need): Need {
  return {
    what: `a ${kind === "span" ? "Span" : "List"} whose item is ${item.what}`,
    isMet: (type) => type.kind === kind && item.isMet(type.item),
  };
}

/** For what the caller fills in. */
export function holding(min: number, max: number): Need {
  return {
    what: `an integer type that holds ${min} to ${max}`,
    isMet: (type) => type.kind === "integer" && type.min <= min && type.max >= max,
  };
}

/** For what the caller reads, or fills in only as far as the type goes. */
function within(min: number, max: number): Need {
  return {
    what: `an integer type within ${min} to ${max}`,
    isMet: (type) => type.kind === "integer" && type.min >= min && type.max <= max,
  };
}

function between(least: Need, most: Need): Need {
  return { what: `${least.what}, and ${most.what}`, isMet: (type) => least.isMet(type) && most.isMet(type) };
}

export const U32 = within(0, U32_MAX);
const COUNT = between(holding(0, U53_MAX), within(0, U53_MAX));
const CPU = between(holding(0, 0), U32);
const CPU_SET = array("span", between(holding(0, U32_MAX), U32));
const TASK_COUNT = holding(0, U32_MAX);

/** What the caller fills in, besides the catalogue's inputs. */
export const SUPPLIED: Readonly<Record<string, Readonly<Record<string, Need>>>> = {
  Params: {
    inclinationPpm: holding(1, U32_MAX),
    baselinePpm: holding(0, U32_MAX),
  },
  Interval: {
    durationNs: between(holding(1, U53_MAX), within(0, U53_MAX)),
    bufferFull: COUNT,
    traffic: COUNT,
    online: CPU_SET,
    queues: array("span", named("struct", "Runqueue")),
  },
  Runqueue: { tasks: array("span", named("struct", "Task")), cpu: CPU },
  Task: {
    runtimeNs: COUNT,
    traffic: COUNT,
    allowed: CPU_SET,
    pid: between(holding(0, MAX_PID), U32),
    asleep: is("boolean"),
    cpu: CPU,
  },
  Move: {
    mark: named("enum", "Mark"),
    fromIntensive: is("boolean"),
    toIntensive: is("boolean"),
    fromTasks: TASK_COUNT,
    toTasks: TASK_COUNT,
  } satisfies Record<keyof typeof MOVE_BASICS, Need>,
};

/** What the caller fills in if the model declares it. */
export const CATALOGUE: Readonly<Record<string, Readonly<Record<string, Input>>>> = {
  Task: TASK_INPUTS,
  Runqueue: QUEUE_INPUTS,
  Move: MOVE_INPUTS,
};

/** What the caller reads after a step. */
export const RESULTS: typeof SUPPLIED = {
  State: { intensive: array("list", CPU) },
  Runqueue: { intensive: is("boolean") },
  Task: { tracked: is("boolean"), intensity: within(0, U53_MAX), mark: named("enum", "Mark") },
  Decision: {
    average: U32,
    stop: named("enum", "Stop"),
    nextStepMs: U32,
    actions: array("list", named("struct", "Action")),
  },
  Action: { op: named("enum", "Op"), cpu: U32, source: U32, pid: U32, withPid: U32 },
};

/** What the interface gained after models could add fields. A model's own writable field of such a name stays its own. */
export const LATER_NAMES: FixedNames["fields"] = {
  Task: ["awakePercent", "asleep"],
  Runqueue: ["traffic", "busyNs"],
  Decision: ["nextStepMs"],
};

export function isNamesake(struct: string, { name, readonly, isOfFramework }: FieldLayout): boolean {
  return (
    !readonly && !isOfFramework && Object.hasOwn(LATER_NAMES, struct) && LATER_NAMES[struct].includes(name)
  );
}

export function isSupplied(struct: string, field: FieldLayout): boolean {
  return Object.hasOwn(SUPPLIED[struct] ?? {}, field.name) && !isNamesake(struct, field);
}

const [PARAMS, STATE] = [named("struct", "Params"), named("struct", "State")];

/** What `balance` may take, in this order. */
export const STEP_ARGUMENTS: readonly string[] = ["Params", "State", "Interval", "Decision"];

/** Of each entry point that a model may add: its parameters, and then its result. */
export const EQUATIONS: Readonly<Record<string, readonly Need[]>> = {
  contentionLevel: [COUNT, COUNT, U32],
  predictedNumber: [PARAMS, holding(0, U32_MAX), U32, U32],
  smoothPrediction: [PARAMS, STATE, U32, U32],
};
export const OPTIONAL_ENTRIES: typeof EQUATIONS = {
  ...EQUATIONS,
  vetoesMove: [named("struct", "Move"), is("boolean")],
};

/** What a model with the equations has for them. */
export const OF_EQUATIONS: typeof SUPPLIED = {
  Params: { ...SUPPLIED.Params, window: within(1, U32_MAX) },
  State: { window: array("list", CPU) },
};

function namedFieldsOf(struct: string): string[] {
  const fields = [SUPPLIED, RESULTS, CATALOGUE, OF_EQUATIONS].flatMap((table) =>
    Object.keys(table[struct] ?? {}),
  );
  return struct === "Task" ? [...fields, "memory"] : fields;
}

/** All that the glue names in C. Nothing else in a model can take one of these names. */
export const INTERFACE: FixedNames = {
  entries: ["balance", ...Object.keys(OPTIONAL_ENTRIES)],
  fields: Object.fromEntries(
    Object.keys({ ...SUPPLIED, ...RESULTS }).map((struct) => [struct, namedFieldsOf(struct)]),
  ),
};

export const PREFIX = "mlb";

/** How the glue spells an entry point or a struct. */
export function glueNameOf(name: string): string {
  return `${PREFIX}_${inKernel(name).replace(/^_/, "")}`;
}

/** How the glue spells a field and its count, if it names that field. */
export function glueFieldOf(
  struct: string,
  field: string,
): { cName: string; cCountName: string } | undefined {
  if (!Object.hasOwn(INTERFACE.fields, struct) || !INTERFACE.fields[struct].includes(field)) return undefined;
  return { cName: inKernel(field), cCountName: `nr_${inKernel(field)}` };
}

/** The other keys of the lines and the objects that hold a decision's figures. */
export const TAKEN_FIGURE_NAMES: readonly string[] = [
  "node",
  "nr_cpus",
  "intensive",
  "nr_intensive",
  "domain",
  "line",
  "position",
];

export const KERNEL_PARAM_NAMES: readonly string[] = [
  "enabled",
  "state",
  "interval_ms",
  "traffic_event",
  "full_event",
];

/** Those, and the other keys of the record's line that holds the model's. */
export const TAKEN_PARAM_NAMES: readonly string[] = [...KERNEL_PARAM_NAMES, "version", "lost"];

/** The kernel holds one for every task, and writes them all into its record. */
export const MAX_MEMORY_VALUES = 256;
