// A task that has a CPU to itself loses no time by going to an idle core.
import { countLooks, hasBudget, mayLook, moveToIdle } from "./fair-actions.js";
import { compareHunger, homeOf } from "./fair-measure.js";
import { mayLeaveCache, type Seats, taskAt } from "./fair-seats.js";
import { cacheOf } from "./fair-topology.js";
import { type Load, MAX_LOAD, MAX_SEATS } from "./limits.js";
import { append, checked, divide, type List } from "./subset.js";
import { isAllowedOn, isIntensiveTask } from "./tasks.js";
import type { Runqueue, Step, Task } from "./types.js";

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
  if (task.swapped || home.capacity !== idle.capacity || !isAllowedOn(task, idle.cpu)) return false;

  // The thread that leads its core is at least as hungry.
  if (home.cache === idle.cache) return !home.leadsCore;

  // The stock balancer evens out the numbers of tasks, and would undo a move that went against it.
  const from = cacheOf(step, home);
  const to = cacheOf(step, idle);
  if (from.cacheTasks <= to.cacheTasks || !mayLeaveCache(step, task, from)) return false;
  const after = to.cacheDemand + task.demand;
  return 2 * after <= 2 * mean + task.demand && after + step.decision.average < from.cacheDemand;
}

export function fillIdleCores(step: Step, seats: Seats): void {
  const loners: List<Task, typeof MAX_SEATS> = [];
  for (const seat of seats) {
    const task = taskAt(step, seat);
    if (homeOf(step, task).taskCount === 1 && isIntensiveTask(step, task)) append(loners, task, MAX_SEATS);
  }
  loners.sort((a, b) => compareHunger(a, b));

  const mean = meanCacheDemand(step);
  for (const idle of step.interval.queues) {
    if (!mayLook(step) || !hasBudget(step, 1)) return;
    if (idle.busyThreads > 0 || !idle.leadsCore) continue;
    countLooks(step, loners.length);
    for (const task of loners) {
      if (!gainsBy(step, task, idle, mean)) continue;
      moveToIdle(step, task, idle);
      break;
    }
  }
}
