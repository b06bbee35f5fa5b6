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

/** V8 takes `[]` for a list of small numbers. This one has the shape that it would have with structs in it. */
export function structList<Item>(): Item[] {
  const list: unknown[] = [null];
  list.pop();
  return list as Item[];
}

function omitFullAffinities(online: CpuSet, queues: readonly core.Runqueue[]): void {
  for (const { tasks } of queues) {
    for (const task of tasks as readonly { allowed: CpuSet }[])
      if (task.allowed.length > 0 && coversAll(task.allowed, online)) task.allowed = ANY_CPU;
  }
}

function coversAll(allowed: CpuSet, online: CpuSet): boolean {
  for (let index = 0; index < online.length; index++)
    if ((online[index] & ~(index < allowed.length ? allowed[index] : 0)) !== 0) return false;
  return true;
}

/**
 * V8 types a field by its first numbers, and throws away all code that uses the struct when a larger one comes.
 * A field that has once held something else takes any number. This spoils one struct, and settles all of its shape.
 */
function settleShape(struct: object = {}): void {
  for (const [name, value] of Object.entries(struct))
    if (typeof value === "number") Reflect.set(struct, name, null);
}

function compile({ zeroed, memory, inputs, omitsFullAffinity, takesSleepers }: Schema): Structs {
  const literal = (given: readonly string[], fields: readonly Field[]): string => {
    const rest = fields.map(({ name, type }) => {
      const holdsStructs = type.kind === "list" && type.item.kind === "struct";
      return `${JSON.stringify(name)}: ${holdsStructs ? "structList()" : JSON.stringify(zeroOf(type))}`;
    });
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
  const structs = new Function("TASK_INPUTS", "QUEUE_INPUTS", "omit", "structList", body)(
    TASK_INPUTS,
    QUEUE_INPUTS,
    omitFullAffinities,
    structList,
  ) as Structs;
  const memories = structs.memory();
  const sample = structs.task({ pid: 0, cpu: 0, runtimeNs: 0, traffic: 0 }, ANY_CPU, memories);
  for (const struct of [
    structs.state(),
    memories,
    sample,
    structs.queue(0, 0),
    structs.interval(0, 0, 0, [], []),
    structs.decision(),
  ])
    settleShape(struct);
  return structs;
}

const compiled = new WeakMap<Schema, Structs>();

export function structsOf(schema: Schema): Structs {
  const structs = compiled.get(schema) ?? compile(schema);
  compiled.set(schema, structs);
  return structs;
}
