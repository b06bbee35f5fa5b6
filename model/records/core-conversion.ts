// Between the plain records of a trace and the structs that the core works on.

import type { CpuSet } from "../core/cpu-set.js";
import type * as core from "../core/types.js";
import type { Action, Decision, Params } from "./types.js";

export const ANY_CPU: CpuSet = [];

export function toCoreParams(params: Params): core.Params {
  return params as core.Params;
}

/** `op` is any of a trace's, of which the shipped core knows only some. */
export function fromCoreAction(action: Omit<core.Action, "op"> & { readonly op: Action["op"] }): Action {
  const { op, cpu, source, pid, withPid } = action;
  if (op === "swap") return { op, pid, from: source, withPid, to: cpu };
  return op === "move" ? { op, pid, from: source, to: cpu } : { op, cpu };
}

export function fromCoreDecision(decision: core.Decision, state: core.State): Decision {
  return {
    levelPpm: decision.levelPpm,
    predicted: decision.predicted,
    average: decision.average,
    actions: decision.actions.map(fromCoreAction),
    intensive: state.intensive.slice(),
    stop: decision.stop,
  };
}
