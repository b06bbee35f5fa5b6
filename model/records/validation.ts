// By hand and in place, not through a schema library: this runs for every task of every trace line.

import { type CpuList, parseCpuList } from "../basics/cpu-list.js";
import { InputError } from "../basics/errors.js";
import { shown } from "../basics/safe-text.js";
import {
  type Fields,
  fields,
  isFields,
  list,
  oneOf,
  refuse,
  text,
  wholeNumber,
} from "../basics/value-checks.js";
import { hasCpu, LAST_CPU, MAX_ACTIONS, MAX_CPUS } from "../core/policy.js";
import { U32_MAX, U53_MAX } from "../core/subset.js";
import { type Input, MAX_PID, QUEUE_INPUTS, rangeOf, TASK_INPUTS } from "../schema/catalogue.js";
import { listsCpus, type Schema } from "../schema/schema.js";
import { SHIPPED_SCHEMA } from "../schema/shipped.js";
import { checkScalar, checkValue } from "../schema/values.js";
import { OPS } from "./actions.js";
import type { Interval, Task } from "./types.js";

export const MAX_DOMAINS = 1024;

/** Up to this many tasks, comparing each pair of pids is quicker than a set. */
const FEW_TASKS = 48;

function checkOnline(value: unknown, field: string, online: CpuList): number {
  const cpu = wholeNumber(value, field, 0, LAST_CPU);
  return hasCpu(online.set, cpu) ? cpu : refuse(field, `CPU ${cpu} is not one of the interval's cpus`);
}

type CheckInputs = (item: Fields) => void;

/** Compiled, since V8 is slow to read a field by a computed name. */
function compileCheck<Name extends string>(
  names: readonly Name[],
  table: Readonly<Record<Name, Input>>,
  cpus: number,
): CheckInputs {
  const checks = names.map((name) => {
    const { min, max } = rangeOf(table[name], cpus);
    return `if (item.${name} !== undefined) wholeNumber(item.${name}, "${name}", ${min}, ${max});`;
  });
  return new Function("wholeNumber", `return (item) => { ${checks.join(" ")} };`)(wholeNumber) as CheckInputs;
}

const inputChecks = new WeakMap<Schema, Record<"task" | "queue", CheckInputs>>();

function inputChecksOf(schema: Schema): Record<"task" | "queue", CheckInputs> {
  const { inputs, limits } = schema;
  const checks = inputChecks.get(schema) ?? {
    task: compileCheck(inputs.task, TASK_INPUTS, limits.cpus),
    queue: compileCheck(inputs.queue, QUEUE_INPUTS, limits.cpus),
  };
  inputChecks.set(schema, checks);
  return checks;
}

/** An item's place is spelt out only for an error. */
function checkItems(items: readonly unknown[], field: string, check: (item: Fields) => void): void {
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (!isFields(item)) refuse(`${field}[${index}]`, `expected an object, found ${shown(item)}`);
    try {
      check(item);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${field}[${index}].${error.message}`) : error;
    }
  }
}

function checkQueues(value: unknown, online: CpuList, schema: Schema): void {
  const seen = new Set<number>();
  const checkInputs = inputChecksOf(schema).queue;
  checkItems(list(value, "queues", MAX_CPUS), "queues", (queue) => {
    const cpu = checkOnline(queue.cpu, "cpu", online);
    if (seen.size === seen.add(cpu).size) refuse("cpu", `CPU ${cpu} appears twice`);
    checkInputs(queue);
  });
}

function checkTask(task: Fields, online: CpuList, schema: Schema, checkInputs: CheckInputs): void {
  wholeNumber(task.pid, "pid", 0, MAX_PID);
  checkOnline(task.cpu, "cpu", online);
  wholeNumber(task.runtimeNs, "runtimeNs", 0, U53_MAX);
  wholeNumber(task.traffic, "traffic", 0, U53_MAX);
  if (task.comm !== undefined) text(task.comm, "comm");
  if (task.allowed !== undefined) parseCpuList(text(task.allowed, "allowed"), "allowed");
  checkInputs(task);
  if (task.asleep !== undefined) checkScalar(task.asleep, { kind: "boolean" }, "asleep");
  if (schema.memory.length > 0 && task.fresh !== undefined)
    checkScalar(task.fresh, { kind: "boolean" }, "fresh");
}

function indexOfRepeatedPid(tasks: readonly Task[]): number {
  if (tasks.length > FEW_TASKS) {
    const seen = new Set<number>();
    return tasks.findIndex(({ pid }) => seen.size === seen.add(pid).size);
  }
  for (let index = 1; index < tasks.length; index++) {
    const pid = tasks[index].pid;
    for (let earlier = 0; earlier < index; earlier++) if (tasks[earlier].pid === pid) return index;
  }
  return -1;
}

function checkTasks(tasks: readonly unknown[], online: CpuList, schema: Schema): void {
  const checkInputs = inputChecksOf(schema).task;
  checkItems(tasks, "tasks", (task) => checkTask(task, online, schema, checkInputs));
  const repeated = indexOfRepeatedPid(tasks as readonly Task[]);
  if (repeated >= 0) refuse(`tasks[${repeated}].pid`, `pid ${(tasks[repeated] as Task).pid} appears twice`);
}

function numbers(value: unknown, field: string, maxLength: number, max: number): number[] {
  return list(value, field, maxLength).map((item, index) => wholeNumber(item, `${field}[${index}]`, 0, max));
}

function checkAction(value: unknown, field: string): void {
  const action = fields(value, field);
  const op = oneOf(action.op, `${field}.op`, OPS);
  const pids = op === "swap" ? ["pid", "withPid"] : op === "move" ? ["pid"] : [];
  for (const name of pids.length > 0 ? ["from", "to"] : ["cpu"])
    wholeNumber(action[name], `${field}.${name}`, 0, LAST_CPU);
  for (const name of pids) wholeNumber(action[name], `${field}.${name}`, 0, MAX_PID);
}

function checkDecision(decision: Fields, schema: Schema): void {
  const { figures, stops, limits } = schema;
  // Another model may have made it. One with the equations' figures is held to have the rest of the shipped model's.
  const isWhole = decision.levelPpm !== undefined || decision.predicted !== undefined;
  const isDue = (name: string, isShared: boolean): boolean =>
    decision[name] !== undefined || (isWhole && isShared);
  for (const { name, type } of figures) {
    const isShared = SHIPPED_SCHEMA.figures.some((figure) => figure.name === name);
    if (isDue(name, isShared)) checkValue(decision[name], type, `decision.${name}`);
  }
  const actions = list(decision.actions, "decision.actions", Math.max(limits.actions, MAX_ACTIONS));
  for (const [index, action] of actions.entries()) checkAction(action, `decision.actions[${index}]`);
  if (isDue("intensive", listsCpus(schema)))
    numbers(decision.intensive, "decision.intensive", MAX_CPUS, LAST_CPU);
  if (decision.nextStepMs !== undefined) wholeNumber(decision.nextStepMs, "decision.nextStepMs", 0, U32_MAX);
  if (!isDue("stop", stops.length > 0) || SHIPPED_SCHEMA.stops.includes(decision.stop as string)) return;
  if (stops.length > 0) oneOf(decision.stop, "decision.stop", stops);
  else text(decision.stop, "decision.stop");
}

/** Returns `value` itself if it is a valid interval. An input that the model does not declare goes unread. */
export function checkInterval(value: unknown, schema: Schema): Interval {
  const interval = fields(value, "interval");
  if (interval.timeNs !== undefined) wholeNumber(interval.timeNs, "timeNs", 0, U53_MAX);
  wholeNumber(interval.durationNs, "durationNs", 1, U53_MAX);
  if (interval.domain !== undefined) wholeNumber(interval.domain, "domain", 0, MAX_DOMAINS - 1);
  const online = parseCpuList(text(interval.cpus, "cpus"));
  if (online.cpus[online.cpus.length - 1] >= schema.limits.cpus)
    refuse("cpus", `the model's limits allow no CPU above ${schema.limits.cpus - 1}`);
  if (schema.inputs.queue.length > 0 && interval.queues !== undefined)
    checkQueues(interval.queues, online, schema);
  wholeNumber(interval.bufferFull, "bufferFull", 0, U53_MAX);
  wholeNumber(interval.traffic, "traffic", 0, U53_MAX);
  checkTasks(list(interval.tasks, "tasks", schema.limits.tasks), online, schema);
  if (interval.decision !== undefined) checkDecision(fields(interval.decision, "decision"), schema);
  return value as Interval;
}
