// Makes the structs that a model works on. The makers are compiled from its schema to object literals,
// since they run for every task of every step.

import type * as core from "../core/policy.js";
import type { CpuSet } from "../core/policy.js";
import { QUEUE_INPUTS, TASK_INPUTS } from "../schema/catalogue.js";
import type { Field, Schema } from "../schema/schema.js";
import { zeroOf } from "../schema/values.js";
import { ANY_CPU } from "./core-conversion.js";
import type { QueueInputs, Task } from "./types.js";

export interface Structs {
  state(): core.State;
  /** Nothing if the model declares none. */
  memory(): object | undefined;
  task(task: Omit<Task, "allowed">, allowed: CpuSet, memory: object | undefined): core.Task;
  /** `tasks` become the runqueue's own list. Counts that `inputs` lacks are those of `counted`, or else theirs. */
  queue(
    cpu: number,
    firstCpu: number,
    inputs?: QueueInputs,
    tasks?: core.Task[],
    counted?: readonly Task[],
  ): core.Runqueue & { readonly tasks: core.Task[] };
  /** The counts come singly: an object of them sends V8 into a loop of deoptimisations in the fuzzer. */
  interval(
    durationNs: number,
    bufferFull: number,
    traffic: number,
    online: CpuSet,
    queues: readonly core.Runqueue[],
  ): core.Interval;
  decision(): core.Decision;
}

function omitFullAffinities(online: CpuSet, queues: readonly core.Runqueue[]): void {
  for (const { tasks } of queues) {
    for (const task of tasks as readonly { allowed: CpuSet }[]) {
      const { allowed } = task;
      if (allowed.length > 0 && online.every((word, index) => (word & ~allowed[index]) === 0))
        task.allowed = ANY_CPU;
    }
  }
}

function compile({ zeroed, memory, inputs, omitsFullAffinity, takesSleepers }: Schema): Structs {
  const literal = (given: readonly string[], fields: readonly Field[]): string => {
    const rest = fields.map(({ name, type }) => `${JSON.stringify(name)}: ${JSON.stringify(zeroOf(type))}`);
    return `({ ${[...given, ...rest].join(", ")} })`;
  };
  const task = [
    ...["runtimeNs", "traffic", "pid", "cpu"].map((name) => `${name}: task.${name}`),
    ...(memory.length > 0 ? ["allowed", "memory"] : ["allowed"]),
    ...(takesSleepers ? ["asleep: task.asleep === true"] : []),
    ...inputs.task.map((name) => `${name}: task.${name} ?? TASK_INPUTS.${name}.flat(task)`),
  ];
  const queue = [
    "tasks, cpu",
    ...inputs.queue.map(
      (name) => `${name}: inputs?.${name} ?? QUEUE_INPUTS.${name}.flat({ cpu, firstCpu, tasks: counted })`,
    ),
  ];
  const interval = "durationNs, bufferFull, traffic, online, queues";
  const body = `return {
    state: () => ${literal([], zeroed.state)},
    memory: () => ${memory.length > 0 ? literal([], memory) : "undefined"},
    task: (task, allowed, memory) => ${literal(task, zeroed.task)},
    queue: (cpu, firstCpu, inputs, tasks = [], counted = tasks) => ${literal(queue, zeroed.queue)},
    interval: (${interval}) => (${omitsFullAffinity ? "omit(online, queues), " : ""}${literal([interval], zeroed.interval)}),
    decision: () => ${literal([], zeroed.decision)},
  };`;
  return new Function("TASK_INPUTS", "QUEUE_INPUTS", "omit", body)(
    TASK_INPUTS,
    QUEUE_INPUTS,
    omitFullAffinities,
  ) as Structs;
}

const compiled = new WeakMap<Schema, Structs>();

export function structsOf(schema: Schema): Structs {
  const structs = compiled.get(schema) ?? compile(schema);
  compiled.set(schema, structs);
  return structs;
}
