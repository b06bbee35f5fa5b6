// What a verification returns, and `mlb verify --json` prints.
import type { PolicyChange } from "../../../formats/trace/header.js";
import type { Move } from "../../../model/balancer/balancer.js";
import type { Decision } from "../../../model/records/types.js";
import type { Accelerator } from "../../guest/qemu.js";
import type { BackendName } from "../backends/backend.js";
import type { CodeCoverage } from "../backends/coverage.js";
import type { Source } from "../trials/trial.js";

export type Verdict = "identical" | "diverged" | "failed" | "inconclusive";

/** What the intervals that agreed held and reached. */
export interface Tally {
  intervals: number;
  /** Summed over the intervals. */
  cpus: number;
  tasks: number;
  /** Decisions in traces that the model was held to. */
  recorded: number;
  /** `move` is there if the model declares it. */
  readonly actions: Record<"promote" | "demote" | "swap", number> & { move?: number };
  readonly stops: Record<string, number>;
}

export interface SourceResult extends Readonly<Tally> {
  readonly name: string;
  readonly kind: Source["kind"];
  readonly result: Verdict;
  /** The stop reasons and actions whose count is zero. */
  readonly neverReached: readonly string[];
  /** The model was too slow for some limit case, which went no further than this. */
  readonly cutToTasks?: number;
  /** An earlier revision of the policy made some of its recorded decisions, so the model was not held to those. */
  readonly policyChange?: PolicyChange;
  readonly seconds: number;
}

export interface Difference {
  /** Such as `decision.average` or `task 12: mark`. */
  readonly field: string;
  readonly model: unknown;
  readonly other: unknown;
}

/** The last two are faults of the model alone. */
export type FaultKind = "decision" | "veto" | "crash" | "hang" | "recorded" | "invariant" | "model-error";

export interface Fault {
  readonly kind: FaultKind;
  readonly message: string;
  /** In the model, such as `tasks.ts:23`: the check that failed, or the line that made an unsafe action. */
  readonly place?: string;
  readonly model?: Decision;
  /** The C's decision, or the recorded one. */
  readonly other?: Decision;
  /** The first few. */
  readonly differences: readonly Difference[];
  /** A sanitizer's report, or the end of the guest's console. */
  readonly log?: string;
}

/** A finding, saved as a trace. */
export interface Reproducer {
  readonly path: string;
  /** False if the fault did not show again in the saved trace alone. */
  readonly reproduces: boolean;
  readonly intervals: number;
  /** In the last interval. */
  readonly cpus: number;
  readonly tasks: number;
  readonly fault: Fault;
}

export interface Finding extends Fault {
  /** The name of a source, or `veto`. */
  readonly source: string;
  /** Which of the source's intervals, from 1. */
  readonly interval?: number;
  readonly line?: number;
  readonly domain?: number;
  /** How a fuzzed state came about, if it took more than a short run. */
  readonly history?: string;
  readonly move?: Move;
  readonly reproducer?: Reproducer;
}

export interface VerifyResult extends Readonly<Tally> {
  readonly version: 1;
  readonly result: Verdict;
  /** Why it is inconclusive. */
  readonly reason?: string;
  readonly backend: BackendName;
  readonly accelerator?: Accelerator;
  /** Where the C ran, in words. */
  readonly ranIn?: string;
  readonly swaps: number;
  /** How many moves the two vetoes agreed on. */
  readonly vetoes: number;
  readonly neverReached: readonly string[];
  readonly sources: readonly SourceResult[];
  readonly finding?: Finding;
  readonly coverage?: CodeCoverage;
  readonly seconds: number;
}

export function secondsSince(start: number, end: number = performance.now()): number {
  return Math.round(end - start) / 1000;
}

export function verdictOf({ kind }: Fault): Verdict {
  return kind === "invariant" || kind === "model-error" ? "failed" : "diverged";
}
