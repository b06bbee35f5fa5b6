// Between the plain records of a trace and the structs that the core works on.

import type * as core from "../core/policy.js";
import type { CpuSet } from "../core/policy.js";
import { listsCpus, type Schema } from "../schema/schema.js";
import { ownField } from "../schema/values.js";
import type { Action, Decision, Params } from "./types.js";

export const ANY_CPU: CpuSet = [];

export function toCoreParams(params: Params): core.Params {
  return params as core.Params;
}

/** `op` is any of a trace's, of which the shipped core knows only some. */
export function fromCoreAction(
  action: Omit<core.Action, "op" | "reason"> & { readonly op: Action["op"] },
): Action {
  const { op, cpu, source, pid, withPid } = action;
  if (op === "swap") return { op, pid, from: source, withPid, to: cpu };
  return op === "move" ? { op, pid, from: source, to: cpu } : { op, cpu };
}

export function fromCoreDecision(
  { decision, state }: Pick<core.Step, "decision" | "state">,
  schema: Schema,
): Decision {
  const record: Record<string, unknown> = {};
  for (const { name } of schema.figures) record[name] = ownField(decision, name);
  record.actions = decision.actions.map(fromCoreAction);
  if (listsCpus(schema)) record.intensive = state.intensive.slice();
  if (schema.stops.length > 0) record.stop = decision.stop;
  if (schema.asksForSteps && decision.nextStepMs > 0) record.nextStepMs = decision.nextStepMs;
  return record as unknown as Decision;
}
