// Makes moves and keeps the books. A move that the kernel keeps undoing is given up.

import {
  isAllowedOn,
  MAX_LOAD,
  MAX_TASKS,
  moveTask,
  type Runqueue,
  type Step,
  swapTasks,
  type Task,
} from "../policy.js";
import { at, checked } from "../subset.js";
import { asRate, elapsedMs, rateOf } from "./measure.js";
import { addUse, positionOf, queueOf } from "./topology.js";
import { MAX_REST_MS, MAX_STRIKES, Range, Reason } from "./types.js";

/** After this many strikes a task rests: for a second, and twice as long with each one more. */
export const STRIKES_ALLOWED = 3;

export function hasBudget(step: Step, migrations: number): boolean {
  return step.decision.migrations + migrations <= step.params.migrationBudget;
}

export function isFree(task: Task): boolean {
  return task.tracked && !task.moved && task.memory.restMs === 0;
}

/** A thread that is away from its process's home may go only there. */
export function isInRange(task: Task, from: Runqueue, to: Runqueue): boolean {
  const { range, home } = task.memory;
  if (from.cache === to.cache) return true;
  return range === Range.Home ? from.llcId !== home : range !== Range.Untried;
}

export function mayGo(task: Task, from: Runqueue, to: Runqueue): boolean {
  return isFree(task) && isInRange(task, from, to) && isAllowedOn(task, to.cpu);
}

function book(step: Step, queue: Runqueue, task: Task, sign: number): void {
  addUse(step, queue, sign * rateOf(task), sign * task.presence);
  queue.busy = asRate(queue.busy + sign * task.presence);
  queue.rate = asRate(queue.rate + sign * rateOf(task));
  queue.load = checked(queue.load + sign * task.load, MAX_LOAD);
  queue.taskCount = checked(queue.taskCount + sign, MAX_TASKS);
}

function transfer(step: Step, task: Task, to: Runqueue, reason: Reason): void {
  book(step, queueOf(step, task), task, -1);
  book(step, to, task, 1);
  task.position = to.position;
  const { memory } = task;
  memory.movedFor = reason;
  memory.movedFrom = task.cpu;
  memory.movedTo = to.cpu;
  memory.isPlaced = true;
  memory.isUnchecked = true;
  step.decision.migrations = checked(step.decision.migrations + 1, MAX_TASKS);
}

export function swap(step: Step, task: Task, partner: Task, reason: Reason): void {
  const from = queueOf(step, task);
  transfer(step, task, queueOf(step, partner), reason);
  transfer(step, partner, from, reason);
  swapTasks(step.decision, task, partner, reason);
}

export function move(step: Step, task: Task, to: Runqueue, reason: Reason): void {
  transfer(step, task, to, reason);
  moveTask(step.decision, task, to.cpu, reason);
}

/** Whether a task is still on a CPU or, after a move between caches, under its cache. */
function isAt(step: Step, task: Task, cpu: number): boolean {
  const { movedFor } = task.memory;
  if (movedFor === Reason.Gather || movedFor === Reason.Cores) return task.cpu === cpu;
  return queueOf(step, task).cache === at(step.interval.queues, positionOf(step, cpu)).cache;
}

/** Sees what has become of a task's last move. */
export function reviewMove(step: Step, task: Task): void {
  const { memory } = task;
  memory.restMs = Math.max(memory.restMs - elapsedMs(step), 0);
  if (!memory.isPlaced) return;
  memory.isPlaced = isAt(step, task, memory.movedTo);
  if (!memory.isUnchecked) return;
  memory.isUnchecked = false;
  if (!isAt(step, task, memory.movedFrom)) memory.strikes = 0;
  else memory.strikes = Math.min(memory.strikes + 1, MAX_STRIKES);
  if (memory.strikes >= STRIKES_ALLOWED)
    memory.restMs = Math.min(1000 * (1 << (memory.strikes - STRIKES_ALLOWED)), MAX_REST_MS);
}
