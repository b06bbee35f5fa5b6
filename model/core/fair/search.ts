// For each task that is badly placed, finds the fair move that is worth most, and makes it.

import { isAllowedOn, type Runqueue, type Step, type Task } from "../policy.js";
import { at, checked, remainder, U32_MAX } from "../subset.js";
import { bundle, MAX_BUNDLED, tradeBundles } from "./bundles.js";
import { areAlike, areEquallyFast, isFairMove, isFairSwap } from "./fairness.js";
import { rateOf } from "./measure.js";
import { hasBudget, isFree, isInRange, move, swap } from "./moves.js";
import { cacheOf, queueOf, siblingsRate } from "./topology.js";
import { Range, Reason } from "./types.js";
import { isClearlyBusier, isClearlyHungrier, isHungry, worthOf } from "./worth.js";

/** The tasks and CPUs that one step may look at. The next goes on from there. */
export const MAX_SEARCH_COST = 65536;
/** Once it has found a move, a search looks at this many more CPUs for a better one. */
export const REACH = 32;

export function mayGoOn(step: Step): boolean {
  return step.decision.searchCost < MAX_SEARCH_COST && hasBudget(step, 1);
}

function charge(step: Step, cost: number): void {
  step.decision.searchCost = checked(step.decision.searchCost + cost, U32_MAX);
}

function isBadlyPlaced(step: Step, goal: Reason, task: Task): boolean {
  const queue = queueOf(step, task);
  if (goal === Reason.Unite) return task.memory.range === Range.Home && task.memory.home !== queue.llcId;
  if (!isHungry(step, task)) return false;
  if (goal === Reason.Spread)
    return isClearlyBusier(step, cacheOf(step, queue).cacheRate, step.decision.calmestRate);
  return (
    isClearlyHungrier(step, task.intensity, queue.quietest) ||
    siblingsRate(step, queue) > step.decision.average
  );
}

function isOnTheWay(step: Step, goal: Reason, task: Task, to: Runqueue): boolean {
  const from = queueOf(step, task);
  if (goal === Reason.Unite) return to.llcId === task.memory.home;
  if (goal === Reason.Gather) return to.cache === from.cache;
  return isClearlyBusier(step, cacheOf(step, from).cacheRate, cacheOf(step, to).cacheRate);
}

/** These two note in the task what stands in its way. */
function mayMove(task: Task, from: Runqueue, to: Runqueue): boolean {
  if (!isInRange(task, from, to)) task.reason = Reason.Thread;
  else if (!isAllowedOn(task, to.cpu)) task.reason = Reason.Affinity;
  else return true;
  return false;
}

function maySwap(step: Step, task: Task, partner: Task): boolean {
  const from = queueOf(step, task);
  const to = queueOf(step, partner);
  if (!isInRange(partner, to, from)) task.reason = Reason.PartnerIsThread;
  else if (!isAllowedOn(partner, from.cpu)) task.reason = Reason.Affinity;
  else if (!areEquallyFast(step, from, to) || !isFairSwap(step, task, partner))
    task.reason = Reason.UnlikeTime;
  else return true;
  return false;
}

function mayBundle(step: Step, from: Runqueue, to: Runqueue): boolean {
  return (
    from.taskCount + to.taskCount > 2 &&
    hasBudget(step, MAX_BUNDLED) &&
    areAlike(step, from.load, to.load) &&
    areEquallyFast(step, from, to)
  );
}

function placeBetter(step: Step, goal: Reason, task: Task): void {
  const { queues } = step.interval;
  const from = queueOf(step, task);
  let most = 0;
  let best: Runqueue | null = null;
  let partner: Task | null = null;
  let reach = REACH;
  for (let offset = 1; offset < queues.length && reach > 0; offset++) {
    const to = at(queues, remainder(from.position + offset, queues.length));
    charge(step, 1);
    if (!isOnTheWay(step, goal, task, to) || !mayMove(task, from, to)) continue;
    if (best !== null) reach--;
    charge(step, to.tasks.length);

    const alone = isFairMove(step, task, to) ? worthOf(step, goal, from, to, rateOf(task)) : 0;
    if (alone > most) {
      most = alone;
      best = to;
      partner = null;
    }
    for (const other of to.tasks) {
      if (!isFree(other) || !hasBudget(step, 2)) continue;
      if (goal !== Reason.Unite && !isClearlyHungrier(step, task.intensity, other.intensity)) continue;
      const worth = worthOf(step, goal, from, to, rateOf(task) - rateOf(other));
      if (worth <= most || !maySwap(step, task, other)) continue;
      most = worth;
      best = to;
      partner = other;
    }
  }

  const reason = goal === Reason.Gather && from.taskCount === 1 ? Reason.Cores : goal;
  if (partner !== null) swap(step, task, partner, reason);
  else if (best !== null) move(step, task, best, reason);
  else if (task.reason === Reason.UnlikeTime && goal !== Reason.Unite) placeInBundle(step, goal, task);
}

function placeInBundle(step: Step, goal: Reason, task: Task): void {
  const from = queueOf(step, task);
  for (const to of step.interval.queues) {
    charge(step, 1);
    if (
      to === from ||
      !isOnTheWay(step, goal, task, to) ||
      !mayBundle(step, from, to) ||
      !mayMove(task, from, to)
    )
      continue;
    charge(step, MAX_BUNDLED * (from.tasks.length + to.tasks.length));
    const shift = bundle(step, task, to);
    if (4 * shift > rateOf(task) && worthOf(step, goal, from, to, shift) > 0) {
      tradeBundles(step, from, to, goal);
      return;
    }
  }
}

/** The goal is the reason of the moves that it makes. */
export function pursue(step: Step, goal: Reason): void {
  const { queues } = step.interval;
  const first = step.state.resumeAt;
  for (let offset = 0; offset < queues.length && mayGoOn(step); offset++) {
    const queue = at(queues, remainder(first + offset, queues.length));
    for (const task of queue.tasks) {
      if (isFree(task) && isBadlyPlaced(step, goal, task) && mayGoOn(step)) placeBetter(step, goal, task);
    }
    if (!mayGoOn(step)) step.state.resumeAt = queue.position;
  }
}
