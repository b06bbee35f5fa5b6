// Each last-level cache has its own link to memory, so their traffic is evened out.

import { type Load, MAX_CPUS, type Runqueue, type Step, type Task } from "../policy.js";
import { append, at, checked, divide, type List, type u32 } from "../subset.js";
import { chargeSearch, hasBudget, isWorthSwapping, leastDifference, maySearch, swapPair } from "./actions.js";
import { type Candidates, mayLeaveCache, taskAt } from "./candidates.js";
import { compareHunger, homeOf } from "./measure.js";
import { areAlike } from "./share-classes.js";
import { cacheOf } from "./topology.js";
import { MAX_CANDIDATES, Reason } from "./types.js";

/** What sorting the caches costs for each. */
export const COST_TO_SORT = 8;

export function compareToSpread(one: Task, other: Task): number {
  return one.group - other.group || compareHunger(one, other);
}

/** A smaller gap than this part of the traffic is noise. */
export const TRAFFIC_GRAIN = 16;

function isClearlyBusier(step: Step, busy: Runqueue, calm: Runqueue): boolean {
  const margin = Math.max(step.decision.average, divide(busy.cacheDemand, TRAFFIC_GRAIN));
  return busy.cacheDemand > calm.cacheDemand + margin;
}

function weightPerCpu(cache: Runqueue): Load {
  return divide(cache.cacheWeight, Math.max(cache.cacheCpus, 1));
}

/**
 * The stock balancer lets one cache be more crowded than another, and a task there gets less in the long run.
 * That risk is taken only where one cache has half as much traffic again as the other.
 */
function mayTrade(busy: Runqueue, calm: Runqueue): boolean {
  return areAlike(weightPerCpu(busy), weightPerCpu(calm)) || 2 * busy.cacheDemand > 3 * calm.cacheDemand;
}

/** Makes the swap that leaves two caches most even, if there is one. */
function trade(step: Step, candidates: Candidates, busy: Runqueue, calm: Runqueue): boolean {
  const gap = busy.cacheDemand - calm.cacheDemand;
  const end = calm.firstCandidate + calm.candidateCount;
  let least = gap;
  let sent: u32 = 0;
  let received: u32 = 0;
  let firstOfClass: u32 = calm.firstCandidate;
  for (
    let here: u32 = busy.firstCandidate;
    here < busy.firstCandidate + busy.candidateCount && maySearch(step);
    here++
  ) {
    const task = taskAt(step, at(candidates, here));
    chargeSearch(step, 1);
    if (task.moved || task.intensity <= leastDifference(step)) continue;
    if (!mayLeaveCache(step, task, busy)) {
      task.reason = Reason.Thread;
      continue;
    }

    for (let there = firstOfClass; there < end; there++) {
      const partner = taskAt(step, at(candidates, there));
      chargeSearch(step, 1);
      if (partner.shareClass > task.shareClass) break;
      if (partner.shareClass < task.shareClass) firstOfClass = there + 1;
      if (partner.shareClass < task.shareClass || partner.moved) continue;
      if (!mayLeaveCache(step, partner, busy)) {
        if (partner.demand < task.demand) task.reason = Reason.PartnerIsThread;
        continue;
      }

      // A swap that would nearly turn the gap round could be undone by the next step's noise.
      const shift = task.demand - partner.demand;
      const left = gap - 2 * shift;
      if (Math.abs(left) < Math.min(least, gap - shift) && isWorthSwapping(step, task, partner)) {
        // No later partner is much quieter, and no later task of this class hungrier.
        if (left >= 0 && partner.intensity <= step.params.minIntensity) {
          swapPair(step, task, partner, Reason.Spread);
          return true;
        }
        least = Math.abs(left);
        sent = here;
        received = there;
      }
      if (left < 0) break;
    }
  }
  if (least === gap) return false;
  swapPair(step, taskAt(step, at(candidates, sent)), taskAt(step, at(candidates, received)), Reason.Spread);
  return true;
}

function findCandidatesOfCaches(step: Step, candidates: Candidates): void {
  for (const queue of step.interval.queues) {
    queue.firstCandidate = 0;
    queue.candidateCount = 0;
  }
  for (const [index, candidate] of candidates.entries()) {
    const cache = cacheOf(step, homeOf(step, taskAt(step, candidate)));
    if (cache.candidateCount === 0) cache.firstCandidate = index;
    cache.candidateCount = checked(cache.candidateCount + 1, MAX_CANDIDATES);
  }
}

/**
 * The busiest cache trades with the calmest that it can, and drops out when it can with none. The candidates
 * are in the order of compareToSpread().
 */
export function spreadOverCaches(step: Step, candidates: Candidates, weightsMatter: boolean): void {
  findCandidatesOfCaches(step, candidates);
  const caches: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) if (queue.candidateCount > 0) append(caches, queue, MAX_CPUS);

  while (caches.length > 1 && maySearch(step) && hasBudget(step, 2)) {
    caches.sort((a, b) => a.cacheDemand - b.cacheDemand);
    chargeSearch(step, caches.length * COST_TO_SORT);
    const last = caches.length - 1;
    const busy = caches[last];
    const before = step.decision.migrations;
    for (let index: u32 = 0; index < last; index++) {
      const calm = at(caches, index);
      if (!maySearch(step) || !isClearlyBusier(step, busy, calm)) break;
      if (weightsMatter && !mayTrade(busy, calm)) busy.isHeldBack = true;
      else if (trade(step, candidates, busy, calm)) break;
    }
    if (step.decision.migrations === before) caches.length = last;
  }
}
