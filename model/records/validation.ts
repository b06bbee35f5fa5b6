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
import { hasCpu } from "../core/cpu-set.js";
import { LAST_CPU, MAX_ACTIONS, MAX_CPUS, MAX_TASKS } from "../core/limits.js";
import { U32_MAX, U53_MAX } from "../core/subset.js";
import { Op } from "../core/types.js";
import type { DomainState, Interval, Params, Task } from "./types.js";

export const MAX_DOMAINS = 1024;
export const MAX_PID = 2 ** 31 - 1;

/** Up to this many tasks, comparing each pair of pids is quicker than a set. */
const FEW_TASKS = 48;

function checkTask(task: Fields, online: CpuList): void {
  wholeNumber(task.pid, "pid", 0, MAX_PID);
  const cpu = wholeNumber(task.cpu, "cpu", 0, LAST_CPU);
  if (!hasCpu(online.set, cpu)) refuse("cpu", `CPU ${cpu} is not one of the interval's cpus`);
  wholeNumber(task.runtimeNs, "runtimeNs", 0, U53_MAX);
  wholeNumber(task.traffic, "traffic", 0, U53_MAX);
  if (task.comm !== undefined) text(task.comm, "comm");
  if (task.allowed !== undefined) parseCpuList(text(task.allowed, "allowed"), "allowed");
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

function checkTasks(tasks: readonly unknown[], online: CpuList): void {
  for (let index = 0; index < tasks.length; index++) {
    const task = tasks[index];
    if (!isFields(task)) refuse(`tasks[${index}]`, `expected an object, found ${shown(task)}`);
    try {
      checkTask(task, online);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`tasks[${index}].${error.message}`) : error;
    }
  }
  const repeated = indexOfRepeatedPid(tasks as readonly Task[]);
  if (repeated >= 0) refuse(`tasks[${repeated}].pid`, `pid ${(tasks[repeated] as Task).pid} appears twice`);
}

function numbers(value: unknown, field: string, maxLength: number, max: number): number[] {
  return list(value, field, maxLength).map((item, index) => wholeNumber(item, `${field}[${index}]`, 0, max));
}

function checkAction(value: unknown, field: string): void {
  const action = fields(value, field);
  const isSwap = oneOf(action.op, `${field}.op`, Object.values(Op)) === Op.Swap;
  for (const name of isSwap ? ["from", "to"] : ["cpu"])
    wholeNumber(action[name], `${field}.${name}`, 0, LAST_CPU);
  for (const name of isSwap ? ["pid", "withPid"] : [])
    wholeNumber(action[name], `${field}.${name}`, 0, MAX_PID);
}

function checkDecision(decision: Fields, stops: readonly string[]): void {
  wholeNumber(decision.levelPpm, "decision.levelPpm", 0, U32_MAX);
  wholeNumber(decision.predicted, "decision.predicted", 0, MAX_CPUS);
  wholeNumber(decision.average, "decision.average", 0, U32_MAX);
  for (const [index, action] of list(decision.actions, "decision.actions", MAX_ACTIONS).entries()) {
    checkAction(action, `decision.actions[${index}]`);
  }
  numbers(decision.intensive, "decision.intensive", MAX_CPUS, LAST_CPU);
  oneOf(decision.stop, "decision.stop", stops);
}

/** Returns `value` itself if it is a valid interval. `stops` are the reasons that the model knows. */
export function checkInterval(value: unknown, stops: readonly string[]): Interval {
  const interval = fields(value, "interval");
  if (interval.timeNs !== undefined) wholeNumber(interval.timeNs, "timeNs", 0, U53_MAX);
  wholeNumber(interval.durationNs, "durationNs", 1, U53_MAX);
  if (interval.domain !== undefined) wholeNumber(interval.domain, "domain", 0, MAX_DOMAINS - 1);
  const online = parseCpuList(text(interval.cpus, "cpus"));
  wholeNumber(interval.bufferFull, "bufferFull", 0, U53_MAX);
  wholeNumber(interval.traffic, "traffic", 0, U53_MAX);
  checkTasks(list(interval.tasks, "tasks", MAX_TASKS), online);
  if (interval.decision !== undefined) checkDecision(fields(interval.decision, "decision"), stops);
  return value as Interval;
}

export function checkStates(value: unknown, params: Params): DomainState[] {
  const domains = new Set<number>();
  return list(value, "state", MAX_DOMAINS).map((item, index) => {
    const field = `state[${index}]`;
    const state = fields(item, field);
    const domain = wholeNumber(state.domain, `${field}.domain`, 0, MAX_DOMAINS - 1);
    if (domains.has(domain)) refuse(`${field}.domain`, `domain ${domain} appears twice`);
    domains.add(domain);
    const window = numbers(state.window, `${field}.window`, params.window, MAX_CPUS);
    const intensive = numbers(state.intensive, `${field}.intensive`, MAX_CPUS, LAST_CPU);
    const seen = new Set<number>();
    const repeated = intensive.find((cpu) => seen.size === seen.add(cpu).size);
    if (repeated !== undefined) refuse(`${field}.intensive`, `CPU ${repeated} appears twice`);
    return { domain, window, intensive };
  });
}
