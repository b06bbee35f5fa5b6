// Between the plain records of a trace and the structs that the core works on.

import { parseCpuList } from "../basics/cpu-list.js";
import type { CpuSet } from "../core/cpu-set.js";
import { MAX_CPUS } from "../core/limits.js";
import type * as core from "../core/types.js";
import { Mark, Op, Stop } from "../core/types.js";
import type { Action, Decision, Interval, Params } from "./types.js";

export const ANY_CPU: CpuSet = [];

/** Scratch space: where each online CPU's runqueue stands in the interval being built. */
const queuePosition = new Uint16Array(MAX_CPUS);

export function toCoreParams(params: Params): core.Params {
  return params as core.Params;
}

export function newQueue(cpu: number): core.Runqueue & { readonly tasks: core.Task[] } {
  return { tasks: [], cpu, winner: 0, intensive: false, taskCount: 0, load: 0 };
}

export function newTask(
  pid: number,
  cpu: number,
  runtimeNs: number,
  traffic: number,
  allowed: CpuSet,
): core.Task {
  return {
    runtimeNs,
    traffic,
    allowed,
    pid,
    cpu,
    tracked: false,
    swapped: false,
    intensity: 0,
    mark: Mark.Unmarked,
  };
}

/** The interval must be valid: see `checkInterval`. */
export function toCoreInterval(interval: Interval): core.Interval {
  const { cpus, set } = parseCpuList(interval.cpus);
  const queues = cpus.map(newQueue);
  for (let index = 0; index < cpus.length; index++) queuePosition[cpus[index]] = index;
  for (const { pid, cpu, runtimeNs, traffic, allowed } of interval.tasks) {
    const affinity = allowed === undefined ? ANY_CPU : parseCpuList(allowed).set;
    queues[queuePosition[cpu]].tasks.push(newTask(pid, cpu, runtimeNs, traffic, affinity));
  }
  const { durationNs, bufferFull, traffic } = interval;
  return { durationNs, bufferFull, traffic, online: set, queues };
}

export function blankDecision(): core.Decision {
  return { levelPpm: 0, raw: 0, predicted: 0, average: 0, topPid: 0, stop: Stop.Demoted, actions: [] };
}

function fromCoreAction({ op, cpu, source, pid, withPid }: core.Action): Action {
  return op === Op.Swap ? { op, pid, from: source, withPid, to: cpu } : { op, cpu };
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
