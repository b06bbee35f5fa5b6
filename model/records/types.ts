// The model's inputs and outputs as plain data. They are the records of a trace, field for field.
import type { Stop, Variant } from "../core/types.js";

export interface Params {
  readonly inclinationPpm: number;
  readonly baselinePpm: number;
  readonly window: number;
  readonly utilTolerancePercent: number;
  readonly minRuntimePercent: number;
  readonly variant: `${Variant}`;
}

export interface Task {
  readonly pid: number;
  readonly comm?: string;
  readonly cpu: number;
  readonly runtimeNs: number;
  readonly traffic: number;
  /** A CPU list such as `0-3,8`. Default: every CPU. */
  readonly allowed?: string;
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

export type Action = { readonly op: "promote" | "demote"; readonly cpu: number } | Swap;

export interface Decision {
  readonly levelPpm: number;
  readonly predicted: number;
  readonly average: number;
  readonly actions: readonly Action[];
  /** The intensive list after the step. */
  readonly intensive: readonly number[];
  readonly stop: `${Stop}`;
}

export interface DomainState {
  readonly domain: number;
  /** Raw predictions, oldest first. */
  readonly window: readonly number[];
  /** CPUs in the order of their promotion. */
  readonly intensive: readonly number[];
}
