import type { Values } from "../core/index.js";
import { BasicMark, BasicReason, intensityOf, type Step } from "../core/policy.js";
import { fromCoreDecision } from "../records/core-conversion.js";
import { withStoredDefaults } from "../records/stored.js";
import type { Decision } from "../records/types.js";
import { type PolicyDocs, policyOf, type Scalar, type Schema } from "../schema/schema.js";
import { SHIPPED_SCHEMA } from "../schema/shipped.js";
import { ownField } from "../schema/values.js";

/** A tracked task, as a step saw it. Where a policy does not say, that is one that ran, at its plain intensity. */
export interface MeasuredTask {
  readonly pid: number;
  /** Before the step's swaps. */
  readonly cpu: number;
  readonly intensity: number;
  readonly mark: Values["mark"];
}

/** A policy's own account of a step. */
export interface Account {
  readonly policy: PolicyDocs;
  /** The plain fields of its decision. */
  readonly working: Readonly<Record<string, Scalar>>;
  /** A task above it is intensive. Default: the mean intensity. */
  readonly threshold: number;
  /** The intensive CPUs that the step found. */
  readonly intensiveBefore: readonly number[];
  /** For each action, if it gave one. */
  readonly reasons: readonly (string | undefined)[];
  /** By pid, for the tasks that it gave one. */
  readonly reasonsToStay: ReadonlyMap<number, string>;
}

/** A decision, with the working that led to it. */
export interface Outcome {
  readonly decision: Decision;
  /** Equation 4 for this interval alone, if the model has it. */
  readonly raw: number;
  /** The task that the step began with, or 0. */
  readonly topPid: number;
  readonly tasks: readonly MeasuredTask[];
  /** The one that decided, if the model has variants. */
  readonly variant?: string;
  readonly account?: Account;
}

/** An older copy may have a field of this name that is no member of an enum. */
function reasonOf({ reason }: { readonly reason: unknown }): string | undefined {
  return typeof reason === "string" && reason !== BasicReason.None ? reason : undefined;
}

export function outcomeOf(step: Step, schema: Schema, intensiveBefore: readonly number[]): Outcome {
  const { params, interval, decision } = step;
  const [tracks, measures] = [schema.results.includes("tracked"), schema.results.includes("intensity")];
  const tasks: MeasuredTask[] = [];
  const reasonsToStay = new Map<number, string>();
  let total = 0;
  for (const queue of interval.queues) {
    for (const task of queue.tasks) {
      const { pid, cpu, mark = BasicMark.Unmarked } = task;
      const reason = reasonOf(task);
      if (reason !== undefined) reasonsToStay.set(pid, reason);
      if (!(tracks ? task.tracked : task.runtimeNs > 0)) continue;
      const intensity = measures ? task.intensity : intensityOf(task);
      tasks.push({ pid, cpu, intensity, mark: mark as Values["mark"] });
      total += intensity;
    }
  }
  const working: Record<string, Scalar> = {};
  for (const { name, type } of schema.zeroed.decision)
    if (type.kind !== "list") working[name] = ownField(decision, name) as Scalar;
  const threshold = schema.results.includes("average")
    ? decision.average
    : Math.floor(total / (tasks.length || 1));
  return {
    decision: fromCoreDecision(step, schema),
    raw: decision.raw,
    topPid: decision.topPid ?? 0,
    tasks,
    variant: params.variant,
    account: {
      policy: policyOf(schema, params),
      working,
      threshold,
      intensiveBefore,
      reasons: decision.actions.map(reasonOf),
      reasonsToStay,
    },
  };
}

/** An outcome that a program put together itself has none, and is taken for the shipped model's. */
export function accountOf({ account, decision, raw, topPid, variant }: Outcome): Account {
  const { actions, intensive, ...figures } = decision;
  return (
    account ?? {
      policy: policyOf(withStoredDefaults(SHIPPED_SCHEMA), { variant }),
      working: { ...figures, raw, topPid },
      threshold: decision.average,
      intensiveBefore: [],
      reasons: [],
      reasonsToStay: new Map(),
    }
  );
}
