// What a model declares, as plain data. It is derived from the model's types, and all that carries a
// parameter, an input, state or an action is derived from it.
import type { MoveInput, QueueInput, TaskInput } from "./catalogue.js";

export type MoveBasic = "mark" | "fromIntensive" | "toIntensive" | "fromTasks" | "toTasks";

export type Scalar = number | boolean | string;

export type ScalarType =
  | { readonly kind: "boolean" }
  | { readonly kind: "integer"; readonly min: number; readonly max: number }
  | { readonly kind: "enum"; readonly values: readonly string[] };

export type ValueType =
  | ScalarType
  | { readonly kind: "list"; readonly item: ValueType; readonly max: number }
  | { readonly kind: "struct"; readonly fields: readonly Field[] };

export interface Field {
  readonly name: string;
  /** In the kernel's files. */
  readonly cName: string;
  readonly type: ValueType;
}

export interface Param extends Field {
  readonly type: ScalarType;
  /** Equation 4's constants belong to a machine, so they need none. */
  readonly default?: Scalar;
}

/** A field of the decision that the kernel's record, its tracepoint and a trace hold. */
export interface Figure extends Field {
  readonly inStatus: boolean;
}

/** A doc comment. One that begins like `L39:` has that as its label. */
export interface Note {
  readonly label: string;
  readonly text: string;
}

/** From the comment at the head of an index.ts. */
export interface About {
  readonly name: string;
  readonly description: readonly string[];
}

/** What a policy says of itself. */
export interface PolicyDocs extends About {
  /** Within the model. Empty for its top. */
  readonly folder: string;
  /** The values of the parameter `variant` that run it. */
  readonly variants: readonly string[];
  /** From its tag. It goes up when the policy's decisions change, and is absent for the first. */
  readonly revision?: number;
  /** The keys of a stored state that only the model's other policies declare. */
  readonly othersKeys?: readonly string[];
  /** It reads the buffer-full count, and is not tagged as one that can do without. */
  readonly needsLevel: boolean;
  /** It moves only tasks of equal weight, so a test with mixed weights would give it little to do. */
  readonly needsEqualWeights: boolean;
  /** Its code names one of the catalogue's inputs, such as a weight or a cache. */
  readonly namesInputs: boolean;
  /** What to tell of each step, with `{names}` to fill in. */
  readonly findings: readonly Note[];
  readonly reasons: Readonly<Record<string, Note>>;
  readonly stops: Readonly<Record<string, Note>>;
}

/** What a step may tell mlb besides its actions. */
export type Result = "tracked" | "intensity" | "average";

export interface Schema {
  readonly about: About;
  /** One, unless its variants are in several folders. */
  readonly policies: readonly PolicyDocs[];
  /** Those that it gives a value. */
  readonly results: readonly Result[];
  readonly figures: readonly Figure[];
  /** What its veto is told besides the catalogue's inputs. Absent if it has no veto. */
  readonly veto?: readonly MoveBasic[];
  /** It exports Equations 1 and 4 and the smoothing, and so has their parameters and their window. */
  readonly hasEquations: boolean;
  /** A task that may run on all the interval's CPUs comes with no affinity. Earlier releases' models get it in full. */
  readonly omitsFullAffinity: boolean;
  readonly params: readonly Param[];
  /** What a domain keeps from step to step, as a trace holds it. */
  readonly state: readonly Field[];
  /** What a task keeps from step to step. Empty if the model declares no memory. */
  readonly memory: readonly Field[];
  /** What it takes from the catalogue. */
  readonly inputs: {
    readonly task: readonly TaskInput[];
    readonly queue: readonly QueueInput[];
    readonly move: readonly MoveInput[];
  };
  /** It names `Task.asleep`. Any other model is given only the runnable tasks. */
  readonly takesSleepers: boolean;
  /** It sets the interface's `Decision.nextStepMs`. */
  readonly asksForSteps: boolean;
  /** Whether a step can see the buffer-full count, under any parameters. If not, nothing need count it. */
  readonly readsBufferFull: boolean;
  /** What else the structs have. It starts each step at zero, except that the state starts so only once. */
  readonly zeroed: Readonly<Record<"state" | "interval" | "queue" | "task" | "decision", readonly Field[]>>;
  readonly marks: readonly string[];
  readonly ops: readonly string[];
  readonly stops: readonly string[];
  /** The whole numbers above 1 in its code, in ascending order. The fuzzer aims at them. */
  readonly constants: readonly number[];
  /** The most that an interval or a decision may hold. CPUs are numbered below `cpus`. */
  readonly limits: { readonly cpus: number; readonly tasks: number; readonly actions: number };
}

/** Whether its state has the list of intensive CPUs. */
export function listsCpus({ state }: Schema): boolean {
  return state.some(({ name }) => name === "intensive");
}

export const FIRST_REVISION = 1;

/** The parameter that chooses among a model's policies. */
export const VARIANT = "variant";

/** The policy that runs under these settings. */
export function policyOf(
  { policies, params }: Schema,
  settings: { readonly variant?: unknown } = {},
): PolicyDocs {
  const variant = settings.variant ?? params.find(({ name }) => name === VARIANT)?.default;
  return policies.find(({ variants }) => variants.includes(variant as string)) ?? policies[0];
}

/** The keys that a stored state has besides its fields: in a trace, and in the kernel's record. */
const OWN_KEYS = { name: ["domain", "taskMemory"], cName: ["node", "pid"] };

/** The key that a field of the state or the memory is stored under. */
export function keyOf(field: Pick<Field, "name" | "cName">, spelling: "name" | "cName"): string {
  return OWN_KEYS[spelling].includes(field[spelling]) ? `${field[spelling]}_` : field[spelling];
}
