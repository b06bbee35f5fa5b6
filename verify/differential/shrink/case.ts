import { cpusIn, formatCpuList } from "../../../model/basics/cpu-list.js";
import type { CpuSet } from "../../../model/core/cpu-set.js";
import type { Step } from "../../../model/core/types.js";
import type { Decision, Interval, Params } from "../../../model/records/types.js";
import type { TraceHeader } from "../../formats/trace/header.js";
import type { TraceRecord } from "../../formats/trace/read.js";

export interface CaseTask {
  readonly pid: number;
  readonly cpu: number;
  readonly runtimeNs: number;
  readonly traffic: number;
  readonly allowed?: readonly number[];
}

export interface CaseInterval {
  readonly durationNs: number;
  readonly cpus: readonly number[];
  readonly bufferFull: number;
  readonly traffic: number;
  readonly tasks: readonly CaseTask[];
  readonly decision?: Decision;
}

/** A trace of one run and one domain, in a form that is easy to cut down. */
export interface Case {
  readonly params: Params;
  readonly window: readonly number[];
  readonly intensive: readonly number[];
  readonly intervals: readonly CaseInterval[];
}

function intervalOf({ interval }: Step): CaseInterval {
  // Tasks often share one long affinity.
  const known = new Map<string, number[]>();
  const listOf = (set: CpuSet): number[] => {
    const key = set.join();
    const cpus = known.get(key) ?? cpusIn(set);
    known.set(key, cpus);
    return cpus;
  };
  const tasks = interval.queues
    .flatMap((queue) => queue.tasks)
    .map(({ pid, cpu, runtimeNs, traffic, allowed }): CaseTask => {
      return { pid, cpu, runtimeNs, traffic, allowed: allowed.length === 0 ? undefined : listOf(allowed) };
    });
  const { durationNs, bufferFull, traffic } = interval;
  return { durationNs, cpus: interval.queues.map(({ cpu }) => cpu), bufferFull, traffic, tasks };
}

/** `steps` are the inputs of consecutive steps. `recorded` belongs to the last. */
export function caseOf(steps: readonly Step[], recorded?: Decision): Case {
  const { params, state } = steps[0];
  const intervals = steps.map((step, index) => ({
    ...intervalOf(step),
    decision: index === steps.length - 1 ? recorded : undefined,
  }));
  return { params, window: state.window, intensive: state.intensive, intervals };
}

export function headerOf({ params, window, intensive }: Case): TraceHeader {
  return {
    params,
    state: window.length + intensive.length > 0 ? [{ domain: 0, window, intensive }] : undefined,
  };
}

const formatted = new WeakMap<readonly number[], string>();

function cpuListOf(cpus: readonly number[]): string {
  const text = formatted.get(cpus) ?? formatCpuList(cpus);
  formatted.set(cpus, text);
  return text;
}

export function traceIntervalOf(interval: CaseInterval): Interval {
  const tasks = interval.tasks.map((task) => ({ ...task, allowed: task.allowed && cpuListOf(task.allowed) }));
  return { ...interval, cpus: cpuListOf(interval.cpus), tasks };
}

export function recordsOf(example: Case): TraceRecord[] {
  return [
    { kind: "header", line: 1, header: headerOf(example) },
    ...example.intervals.map((interval, index): TraceRecord => {
      return { kind: "interval", line: index + 2, interval: traceIntervalOf(interval) };
    }),
  ];
}
