// For each task that is badly placed, finds the fair move that is worth most, and makes it. A search has one goal,
// which is the reason of its moves.

import { isAllowedOn, type Runqueue, type Step, type Task } from "../policy.js";
import { at, remainder, U32_MAX, type u32 } from "../subset.js";
import { MAX_BUNDLED, tradeBundles } from "./bundles.js";
import { isFairMove, isFairSwap } from "./fairness.js";
import { isHungrier, isHungry } from "./measure.js";
import { chargeSearch, hasBudget, isInRange, maySearch, move, swap } from "./moves.js";
import { cacheOf, calmestCache, queueOf, siblingsRate } from "./topology.js";
import { Range, Reason } from "./types.js";
import { isClearlyCostlier, isClearlyHungrier, worthOf } from "./worth.js";

/** Once it has found a move, a search looks at this many more CPUs and tasks for a better one. */
export const REACH = 256;

function isBadlyPlaced(step: Step, goal: Reason, task: Task, quietest: u32): boolean {
  const queue = queueOf(step, task);
  if (goal === Reason.Unite) return task.memory.range === Range.Home && task.memory.home !== queue.llcId;
  if (!isHungry(step, task)) return false;
  if (goal === Reason.Spread) return isClearlyCostlier(step, cacheOf(step, queue), calmestCache(step));
  return (
    isClearlyHungrier(step, task.intensity, quietest) || siblingsRate(step, queue) > step.decision.average
  );
}

function isOnTheWay(step: Step, goal: Reason, task: Task, to: Runqueue): boolean {
  const from = queueOf(step, task);
  if (goal === Reason.Gather) return to.cache === from.cache && to !== from;
  if (to.cache === from.cache) return false;
  if (goal === Reason.Unite) return to.llcId === task.memory.home;
  return isClearlyCostlier(step, cacheOf(step, from), cacheOf(step, to));
}

/** The lack of a fair swap says most, so it stands. */
function noteObstacle(task: Task, reason: Reason): void {
  if (task.reason !== Reason.UnlikeTime) task.reason = reason;
}

function mayReach(task: Task, from: Runqueue, to: Runqueue): boolean {
  if (!isInRange(task, from, to)) noteObstacle(task, Reason.Thread);
  else if (!isAllowedOn(task, to.cpu)) noteObstacle(task, Reason.Affinity);
  else return true;
  return false;
}

function maySwap(step: Step, task: Task, partner: Task): boolean {
  const from = queueOf(step, task);
  if (!isInRange(partner, queueOf(step, partner), from)) noteObstacle(task, Reason.PartnerIsThread);
  else if (!isAllowedOn(partner, from.cpu)) noteObstacle(task, Reason.Affinity);
  else if (!isFairSwap(step, task, partner)) noteObstacle(task, Reason.UnlikeTime);
  else if (!hasBudget(step, 2)) step.decision.isCutShort = true;
  else return true;
  return false;
}

function worthOfSwap(step: Step, goal: Reason, task: Task, partner: Task): number {
  if (!partner.isAvailable) return 0;
  // Like tasks differ by noise, and trading them would only follow it.
  const isOfUse =
    goal === Reason.Unite ||
    isClearlyHungrier(step, task.intensity, partner.intensity) ||
    (goal === Reason.Spread &&
      4 * Math.abs(task.stake - partner.stake) >= Math.max(task.stake, partner.stake));
  if (!isOfUse) return 0;
  return worthOf(
    step,
    goal,
    queueOf(step, task),
    queueOf(step, partner),
    task.rate - partner.rate,
    task.stake - partner.stake,
  );
}

/** Swaps a task with another, or sends it to an idle core. */
function placeAlone(step: Step, goal: Reason, task: Task): void {
  const { queues } = step.interval;
  const from = queueOf(step, task);
  let most = 0;
  let best: Runqueue | null = null;
  let partner: Task | null = null;
  let reach = REACH;
  for (let offset = 1; offset < queues.length && reach > 0; offset++) {
    const to = at(queues, remainder(from.position + offset, queues.length));
    chargeSearch(step, 1);
    if (!isOnTheWay(step, goal, task, to) || !mayReach(task, from, to)) continue;
    chargeSearch(step, to.tasks.length);
    if (best !== null) reach -= 1 + to.tasks.length;

    const worthAlone = isFairMove(step, task, to) ? worthOf(step, goal, from, to, task.rate, task.stake) : 0;
    if (worthAlone > most) {
      most = worthAlone;
      best = to;
      partner = null;
    }
    for (const other of to.tasks) {
      const worth = worthOfSwap(step, goal, task, other);
      const winsTie: boolean = partner !== null && worth === most && best === to && other.pid < partner.pid;
      if ((worth <= most && !winsTie) || !maySwap(step, task, other)) continue;
      most = worth;
      best = to;
      partner = other;
    }
  }

  const reason = goal === Reason.Gather && from.taskCount === 1 ? Reason.Cores : goal;
  if (partner !== null) swap(step, task, partner, reason);
  else if (best !== null) move(step, task, best, reason);
}

function placeInBundle(step: Step, goal: Reason, task: Task): void {
  for (const to of step.interval.queues) {
    chargeSearch(step, 1);
    if (!maySearch(step, MAX_BUNDLED)) return;
    if (!isOnTheWay(step, goal, task, to) || !mayReach(task, queueOf(step, task), to)) continue;
    if (tradeBundles(step, goal, task, to)) return;
  }
}

/** The hungriest choose first. */
function nextToPlace(step: Step, goal: Reason, queue: Runqueue): Task | null {
  let quietest: u32 = U32_MAX;
  for (const task of queue.tasks)
    if (task.tracked && !task.moved) quietest = Math.min(quietest, task.intensity);
  let next: Task | null = null;
  for (const task of queue.tasks) {
    if (!task.isAvailable || task.triedFor === goal || (next !== null && isHungrier(next, task))) continue;
    if (isBadlyPlaced(step, goal, task, quietest)) next = task;
  }
  return next;
}

/** A search that runs out of budget leaves the rest to the next step. */
export function pursue(step: Step, goal: Reason): void {
  const { queues } = step.interval;
  step.decision.searchCost = 0;
  for (let offset = 0; offset < queues.length; offset++) {
    const queue = at(queues, remainder(step.state.resumeAt + offset, queues.length));
    for (let task = nextToPlace(step, goal, queue); task !== null; task = nextToPlace(step, goal, queue)) {
      if (!maySearch(step, 1)) {
        step.decision.isCutShort = true;
        step.state.resumeAt = remainder(queue.position + 1, queues.length);
        return;
      }
      task.triedFor = goal;
      chargeSearch(step, queue.tasks.length);
      placeAlone(step, goal, task);
      if (task.isAvailable && task.reason === Reason.UnlikeTime && goal !== Reason.Unite)
        placeInBundle(step, goal, task);
    }
  }
}
