import type { TraceHeader } from "../../../formats/trace/header.js";
import type { TraceRecord } from "../../../formats/trace/read.js";
import { cpusIn, formatCpuList } from "../../../model/basics/cpu-list.js";
import type { CpuSet, Step } from "../../../model/core/policy.js";
import { storedState } from "../../../model/records/kept-state.js";
import type { Decision, DomainState, Interval, Params, Task } from "../../../model/records/types.js";
import { queuesUnlikeFlat, TASK_INPUTS, unlikeFlat } from "../../../model/schema/catalogue.js";
import type { Schema } from "../../../model/schema/schema.js";
import { ownField } from "../../../model/schema/values.js";

export interface CaseTask extends Omit<Task, "allowed"> {
  readonly allowed?: readonly number[];
}

export interface CaseInterval extends Omit<Interval, "cpus" | "tasks"> {
  readonly cpus: readonly number[];
  readonly tasks: readonly CaseTask[];
}

/** A trace of one run and one domain, in a form that is easy to cut down. */
export interface Case {
  readonly params: Params;
  readonly state: DomainState;
  readonly intervals: readonly CaseInterval[];
}

/** A model may have a field of its own by the name of an input that it does not declare. */
function declaredInput(declared: readonly string[], struct: object, name: string): number | undefined {
  return declared.includes(name) ? Number(ownField(struct, name)) : undefined;
}

function intervalOf({ interval }: Step, { inputs, takesSleepers }: Schema): CaseInterval {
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
    .map((task): CaseTask => {
      const { pid, cpu, runtimeNs, traffic, allowed } = task;
      const own = unlikeFlat(TASK_INPUTS, task, (name) => declaredInput(inputs.task, task, name));
      return {
        pid,
        cpu,
        runtimeNs,
        traffic,
        allowed: allowed.length === 0 ? undefined : listOf(allowed),
        ...own,
        ...(takesSleepers && task.asleep && { asleep: true }),
      };
    });
  const queueOn = new Map(interval.queues.map((queue) => [queue.cpu, queue]));
  const cpus = [...queueOn.keys()];
  const queues = queuesUnlikeFlat(
    cpus,
    (name, cpu) => declaredInput(inputs.queue, queueOn.get(cpu) ?? {}, name),
    tasks,
  );
  const { durationNs, bufferFull, traffic } = interval;
  return { durationNs, cpus, bufferFull, traffic, ...queues, tasks };
}

/** `steps` are the inputs of consecutive steps. `recorded` belongs to the last. */
export function caseOf(steps: readonly Step[], schema: Schema, recorded?: Decision): Case {
  const { params, state, interval } = steps[0];
  const memories = interval.queues
    .flatMap((queue) => queue.tasks)
    .map((task) => [task.pid, ownField(task, "memory") as object] as const);
  const intervals = steps.map((step, index) => ({
    ...intervalOf(step, schema),
    decision: index === steps.length - 1 ? recorded : undefined,
  }));
  return {
    params: params as Params,
    state: storedState(schema, params as Params, 0, state, memories),
    intervals,
  };
}

export function headerOf({ params, state }: Case): TraceHeader {
  const { domain: _, ...kept } = state;
  const isEmpty = Object.values(kept).every((part) =>
    part instanceof Object ? Object.keys(part).length === 0 : !part,
  );
  return { params, state: isEmpty ? undefined : [state] };
}

const formatted = new WeakMap<readonly number[], string>();

function cpuListOf(cpus: readonly number[]): string {
  const text = formatted.get(cpus) ?? formatCpuList(cpus);
  formatted.set(cpus, text);
  return text;
}

export function traceIntervalOf(interval: CaseInterval): Interval {
  const tasks = interval.tasks.map((task) => ({ ...task, allowed: task.allowed && cpuListOf(task.allowed) }));
  const queues = interval.queues?.length ? interval.queues : undefined;
  return { ...interval, cpus: cpuListOf(interval.cpus), queues, tasks };
}

export function recordsOf(example: Case): TraceRecord[] {
  return [
    { kind: "header", line: 1, header: headerOf(example) },
    ...example.intervals.map((interval, index): TraceRecord => {
      return { kind: "interval", line: index + 2, interval: traceIntervalOf(interval) };
    }),
  ];
}
