// A task that has a CPU to itself loses no time by going to an idle core.

import { isAllowedOn, type Load, MAX_LOAD, type Runqueue, type Step, type Task } from "../policy.js";
import { append, checked, divide, type List } from "../subset.js";
import { chargeSearch, hasBudget, maySearch, moveToIdle } from "./actions.js";
import { type Candidates, mayLeaveCache, taskAt } from "./candidates.js";
import { compareHunger, homeOf, isIntensiveTask } from "./measure.js";
import { cacheOf } from "./topology.js";
import { MAX_CANDIDATES, Reason } from "./types.js";

function meanCacheDemand(step: Step): Load {
  let total: Load = 0;
  let caches = 0;
  for (const queue of step.interval.queues) {
    total = checked(total + queue.cacheDemand, MAX_LOAD);
    if (queue.cache === queue.position) caches++;
  }
  return divide(total, Math.max(caches, 1));
}

function gainsBy(step: Step, task: Task, idle: Runqueue, mean: Load): boolean {
  const home = homeOf(step, task);
  if (task.moved || home.capacity !== idle.capacity || !isAllowedOn(task, idle.cpu)) return false;

  // The thread that leads its core is at least as hungry.
  if (home.cache === idle.cache) return !home.leadsCore;

  // The stock balancer evens out the numbers of tasks, and would undo a move that went against it.
  const from = cacheOf(step, home);
  const to = cacheOf(step, idle);
  if (from.cacheTasks <= to.cacheTasks) return false;
  const after = to.cacheDemand + task.demand;
  if (2 * after > 2 * mean + task.demand || after + step.decision.average >= from.cacheDemand) return false;
  if (mayLeaveCache(step, task, from)) return true;
  task.reason = Reason.Thread;
  return false;
}

export function fillIdleCores(step: Step, candidates: Candidates): void {
  const loners: List<Task, typeof MAX_CANDIDATES> = [];
  for (const candidate of candidates) {
    const task = taskAt(step, candidate);
    if (homeOf(step, task).taskCount === 1 && isIntensiveTask(step, task))
      append(loners, task, MAX_CANDIDATES);
  }
  loners.sort((a, b) => compareHunger(a, b));

  const mean = meanCacheDemand(step);
  for (const idle of step.interval.queues) {
    if (!maySearch(step) || !hasBudget(step, 1)) return;
    if (idle.busyThreads > 0 || !idle.leadsCore) continue;
    chargeSearch(step, loners.length);
    for (const task of loners) {
      if (!gainsBy(step, task, idle, mean)) continue;
      moveToIdle(step, task, idle);
      break;
    }
  }
}
