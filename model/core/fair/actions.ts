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
import { checked, divide, mulDiv, U32_MAX, type u32 } from "../subset.js";
import { homeOf } from "./measure.js";
import { cacheOf } from "./topology.js";
import { Reason, ThreadPlacement } from "./types.js";

/** Tasks with equal shares still differ by about a time slice, which counts when an interval is short. */
export const SLICE_NS = 12_000_000;

/** It cuts short the searches that could be quadratic, and leaves the rest to the next step. */
export const MAX_SEARCH_COST = 65536;

export function maySearch(step: Step): boolean {
  return step.decision.searchCost < MAX_SEARCH_COST;
}

export function chargeSearch(step: Step, cost: u32): void {
  step.decision.searchCost = checked(step.decision.searchCost + cost, U32_MAX);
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

/** For two tasks of one share class, of which the first is to be the hungrier. It notes what stands in the way. */
export function isWorthSwapping(step: Step, task: Task, partner: Task): boolean {
  if (task.intensity <= partner.intensity + leastDifference(step)) return false;
  if (!isAllowedOn(task, partner.cpu) || !isAllowedOn(partner, task.cpu)) task.reason = Reason.Affinity;
  else if (!ranAlike(step, task, partner)) task.reason = Reason.UnlikeTime;
  else return true;
  return false;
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
  if (oldCache !== newCache && task.threadPlacement === ThreadPlacement.Together)
    task.threadPlacement = ThreadPlacement.Apart;
  step.decision.migrations = checked(step.decision.migrations + 1, MAX_TASKS);
}

export function swapPair(step: Step, task: Task, partner: Task, reason: Reason): void {
  const { home } = task;
  transfer(step, task, homeOf(step, partner));
  transfer(step, partner, homeOf(step, task));
  task.home = partner.home;
  partner.home = home;
  swapTasks(step.decision, task, partner, reason);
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
  moveTask(step.decision, task, to.cpu, oldCache === newCache ? Reason.Cores : Reason.Spread);
}
