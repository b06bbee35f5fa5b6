// The model's inputs and outputs as plain data. They are the records of a trace, field for field.
import type { Values } from "../core/index.js";
import type * as core from "../core/policy.js";
import type { QueueInput, TaskInput } from "../schema/catalogue.js";

/** The shipped model's. With another model, there are that one's. */
export type Params = Omit<core.Params, "variant"> & Pick<Values, "variant">;

export type TaskInputs = { readonly [Name in TaskInput]?: number };
export type QueueInputs = { readonly [Name in QueueInput]?: number };

export interface Task extends TaskInputs {
  readonly pid: number;
  readonly comm?: string;
  readonly cpu: number;
  readonly runtimeNs: number;
  readonly traffic: number;
  /** A CPU list such as `0-3,8`. Default: every CPU. */
  readonly allowed?: string;
  /** It ran, but is not runnable now. A model that takes no sleepers is not given it. */
  readonly asleep?: boolean;
  /** Another task had this pid in the domain's last interval, so its memory starts at zero. */
  readonly fresh?: boolean;
}

export interface Interval {
  /** The interval's end, for display only. */
  readonly timeNs?: number;
  readonly durationNs: number;
  /** Default: 0. */
  readonly domain?: number;
  /** The domain's online CPUs, as a CPU list. */
  readonly cpus: string;
  readonly bufferFull: number;
  readonly traffic: number;
  /** The CPUs that are unlike those of a flat machine. */
  readonly queues?: readonly (QueueInputs & { readonly cpu: number })[];
  readonly tasks: readonly Task[];
  /** What the recorded system decided. The model does not read it. */
  readonly decision?: Decision;
}

export interface Swap {
  readonly op: "swap";
  readonly pid: number;
  readonly from: number;
  readonly withPid: number;
  readonly to: number;
}

/** Only a model that declares it makes one. */
export interface OneWayMove {
  readonly op: "move";
  readonly pid: number;
  readonly from: number;
  readonly to: number;
  readonly cpu?: undefined;
}

export type Action = { readonly op: "promote" | "demote"; readonly cpu: number } | Swap | OneWayMove;

/** The shipped model's. Another model has the actions, the figures that it records, and the rest if it declares them. */
export interface Decision {
  readonly levelPpm: number;
  readonly predicted: number;
  readonly average: number;
  readonly actions: readonly Action[];
  /** The intensive list after the step. */
  readonly intensive: readonly number[];
  readonly stop: Values["stop"];
  /** When it asks for its next step, if it does. */
  readonly nextStepMs?: number;
}

/** The shipped model's. With another model, it has the fields of that one's `State`. */
export interface DomainState {
  readonly domain: number;
  /** Raw predictions, oldest first. */
  readonly window: readonly number[];
  /** CPUs in the order of their promotion. */
  readonly intensive: readonly number[];
  /** By pid, if the model declares a memory. */
  readonly taskMemory?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}
