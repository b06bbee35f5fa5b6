// Makes moves and follows them up. A move that the kernel keeps undoing is given up.

import {
  type Cpu,
  isAllowedOn,
  MAX_LOAD,
  MAX_TASKS,
  moveTask,
  type Runqueue,
  type Step,
  swapTasks,
  type Task,
} from "../policy.js";
import { at, checked, type Int, U32_MAX, type u32 } from "../subset.js";
import { weighAlike } from "./fairness.js";
import { addUse, positionOf, queueOf } from "./topology.js";
import { MAX_STRIKES, Range, Reason } from "./types.js";
import { asRate, asWait, elapsedMs } from "./units.js";

/** A task that is back within this time has a strike against it. */
export const WATCH_MS = 500;
/** With this many strikes a task rests: for a second, and twice as long with each one more. */
export const STRIKES_TO_REST = 3;
/** The tasks and CPUs that one search may look at in a step. */
export const MAX_SEARCH_COST = 24576;

export function hasBudget(step: Step, migrations: u32): boolean {
  return step.decision.migrations + migrations <= step.params.migrationBudget;
}

export function chargeSearch(step: Step, cost: u32): void {
  step.decision.searchCost = checked(step.decision.searchCost + cost, U32_MAX);
}

/** Whether there is budget to look further, and then to make this many migrations. */
export function maySearch(step: Step, migrations: u32): boolean {
  return step.decision.searchCost < MAX_SEARCH_COST && hasBudget(step, migrations);
}

export function isInRange(task: Task, from: Runqueue, to: Runqueue): boolean {
  const { range, home } = task.memory;
  if (from.cache === to.cache) return true;
  return range === Range.Home ? from.llcId !== home : range !== Range.Here;
}

export function mayGo(task: Task, from: Runqueue, to: Runqueue): boolean {
  return task.isAvailable && isInRange(task, from, to) && isAllowedOn(task, to.cpu);
}

function book(step: Step, queue: Runqueue, task: Task, sign: Int<-1, 1>): void {
  addUse(step, queue, sign * task.rate, sign * task.presence, sign * task.stake);
  queue.busy = asRate(queue.busy + sign * task.presence);
  queue.rate = asRate(queue.rate + sign * task.rate);
  queue.load = checked(queue.load + sign * task.load, MAX_LOAD);
  queue.taskCount = checked(queue.taskCount + sign, MAX_TASKS);
}

function transfer(step: Step, task: Task, to: Runqueue, reason: Reason): void {
  const { memory } = task;
  book(step, queueOf(step, task), task, -1);
  book(step, to, task, 1);
  task.position = to.position;
  task.isAvailable = false;
  memory.movedFor = reason;
  memory.isPlaced = true;
  memory.origin = task.cpu;
  memory.destination = to.cpu;
  memory.watchMs = WATCH_MS;
  step.decision.migrations = checked(step.decision.migrations + 1, MAX_TASKS);
}

export function swap(step: Step, task: Task, partner: Task, reason: Reason): void {
  const from = queueOf(step, task);
  transfer(step, task, queueOf(step, partner), reason);
  transfer(step, partner, from, reason);
  swapTasks(step.decision, task, partner, reason);

  // Tasks that weigh otherwise take their seats with them, since the stock balancer can tell them apart.
  if (!weighAlike(step, task, partner)) return;
  const { seatOwner } = task.memory;
  task.memory.seatOwner = partner.memory.seatOwner;
  partner.memory.seatOwner = seatOwner;
}

export function move(step: Step, task: Task, to: Runqueue, reason: Reason): void {
  transfer(step, task, to, reason);
  moveTask(step.decision, task, to.cpu, reason);
}

/** Whether a task is on a CPU or, if it was moved for the sake of a cache, under the same one. */
function isAt(step: Step, task: Task, cpu: Cpu): boolean {
  const { movedFor } = task.memory;
  if (movedFor !== Reason.Spread && movedFor !== Reason.Unite) return task.cpu === cpu;
  return queueOf(step, task).cache === at(step.interval.queues, positionOf(step, cpu)).cache;
}

function watchMove(step: Step, task: Task): void {
  const { memory } = task;
  if (isAt(step, task, memory.origin)) {
    memory.watchMs = 0;
    memory.strikes = Math.min(memory.strikes + 1, MAX_STRIKES);
    if (memory.strikes >= STRIKES_TO_REST) memory.restMs = asWait(1000 << (memory.strikes - STRIKES_TO_REST));
  } else if (task.runtimeNs > 0) {
    memory.watchMs = asWait(memory.watchMs - elapsedMs(step));
    if (memory.watchMs === 0) memory.strikes = 0;
  }
}

/** Sees what has become of a task's last move, and whether it may make another. */
export function reviewMove(step: Step, task: Task): void {
  const { memory } = task;
  if (memory.restMs > 0) memory.restMs = asWait(memory.restMs - elapsedMs(step));
  if (memory.watchMs > 0) watchMove(step, task);
  if (memory.isPlaced) memory.isPlaced = isAt(step, task, memory.destination);
  task.moved = false;
  task.isAvailable = task.tracked && memory.restMs === 0 && !task.isPinned;
}
