import { homeOf } from "./fair-measure.js";
import { cacheOf } from "./fair-topology.js";
import { MAX_ACTIONS, MAX_LOAD, MAX_TASKS } from "./limits.js";
import { append, checked, divide, mulDiv, U32_MAX, type u32 } from "./subset.js";
import { isAllowedOn } from "./tasks.js";
import { Kin, Op, type Runqueue, type Step, type Task } from "./types.js";

/** Tasks with equal shares still differ by about a time slice, which counts when an interval is short. */
export const SLICE_NS = 12_000_000;

/** It cuts short the searches that could be quadratic, and leaves the rest to the next step. */
export const MOST_LOOKS = 65536;

export function mayLook(step: Step): boolean {
  return step.decision.looks < MOST_LOOKS;
}

export function countLooks(step: Step, looks: u32): void {
  step.decision.looks = checked(step.decision.looks + looks, U32_MAX);
}

export function hasBudget(step: Step, migrations: u32): boolean {
  return step.decision.migrations + migrations <= step.params.migrationBudget;
}

/** Weights do not show how the stock balancer passes spare tasks around, nor what other classes take of a CPU. */
function ranAlike(step: Step, one: Task, other: Task): boolean {
  const tolerance = mulDiv(Math.max(one.runtimeNs, other.runtimeNs), step.params.shareTolerancePercent, 100);
  return Math.abs(one.runtimeNs - other.runtimeNs) <= Math.max(tolerance, SLICE_NS);
}

/** Two tasks whose intensities differ by no more are not worth a swap. */
export function leastDifference(step: Step): u32 {
  return divide(step.decision.average, 2);
}

/** For two tasks of one kind, of which the first is to be the hungrier. */
export function isWorthSwapping(step: Step, task: Task, partner: Task): boolean {
  if (task.intensity <= partner.intensity + leastDifference(step)) return false;
  return isAllowedOn(task, partner.cpu) && isAllowedOn(partner, task.cpu) && ranAlike(step, task, partner);
}

/** Books a task's change of runqueue. */
function transfer(step: Step, task: Task, to: Runqueue): void {
  const from = homeOf(step, task);
  from.load = checked(from.load - task.intensity, MAX_LOAD);
  to.load = checked(to.load + task.intensity, MAX_LOAD);
  const oldCache = cacheOf(step, from);
  const newCache = cacheOf(step, to);
  oldCache.cacheDemand = checked(oldCache.cacheDemand - task.demand, MAX_LOAD);
  newCache.cacheDemand = checked(newCache.cacheDemand + task.demand, MAX_LOAD);
  task.swapped = true;
  if (oldCache !== newCache && task.kin === Kin.Together) task.kin = Kin.Apart;
  step.decision.migrations = checked(step.decision.migrations + 1, MAX_TASKS);
}

export function swapSeats(step: Step, task: Task, partner: Task): void {
  const { home } = task;
  transfer(step, task, homeOf(step, partner));
  transfer(step, partner, homeOf(step, task));
  task.home = partner.home;
  partner.home = home;
  append(
    step.decision.actions,
    { op: Op.Swap, cpu: partner.cpu, source: task.cpu, pid: task.pid, withPid: partner.pid },
    MAX_ACTIONS,
  );
}

/** For a task that has a CPU to itself, and a runqueue that has none. */
export function moveToIdle(step: Step, task: Task, to: Runqueue): void {
  const from = homeOf(step, task);
  transfer(step, task, to);
  from.taskCount = 0;
  from.weight = 0;
  from.isBusy = false;
  to.isBusy = true;
  to.taskCount = 1;
  to.weight = task.weight;
  task.home = to.position;
  const oldCache = cacheOf(step, from);
  const newCache = cacheOf(step, to);
  oldCache.cacheTasks = checked(oldCache.cacheTasks - 1, MAX_TASKS);
  newCache.cacheTasks = checked(newCache.cacheTasks + 1, MAX_TASKS);
  append(
    step.decision.actions,
    { op: Op.Move, cpu: to.cpu, source: task.cpu, pid: task.pid, withPid: 0 },
    MAX_ACTIONS,
  );
}
