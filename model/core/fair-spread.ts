// Each last-level cache has its own link to memory, so their traffic is evened out.
import {
  countLooks,
  hasBudget,
  isWorthSwapping,
  leastDifference,
  mayLook,
  swapSeats,
} from "./fair-actions.js";
import { areAlike } from "./fair-kinds.js";
import { compareHunger, homeOf } from "./fair-measure.js";
import { mayLeaveCache, type Seats, taskAt } from "./fair-seats.js";
import { cacheOf } from "./fair-topology.js";
import { type Load, MAX_CPUS, MAX_SEATS } from "./limits.js";
import { append, at, checked, divide, type List, type u32 } from "./subset.js";
import type { Runqueue, Step, Task } from "./types.js";

/** What sorting the caches costs for each, in looks. */
export const LOOKS_TO_SORT = 8;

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
function trade(step: Step, seats: Seats, busy: Runqueue, calm: Runqueue): boolean {
  const gap = busy.cacheDemand - calm.cacheDemand;
  const end = calm.firstSeat + calm.seatCount;
  let least = gap;
  let sent: u32 = 0;
  let received: u32 = 0;
  let firstOfKind: u32 = calm.firstSeat;
  for (let here: u32 = busy.firstSeat; here < busy.firstSeat + busy.seatCount && mayLook(step); here++) {
    const task = taskAt(step, at(seats, here));
    countLooks(step, 1);
    if (!mayLeaveCache(step, task, busy) || task.intensity <= leastDifference(step)) continue;

    for (let there = firstOfKind; there < end; there++) {
      const partner = taskAt(step, at(seats, there));
      countLooks(step, 1);
      if (partner.kind > task.kind) break;
      if (partner.kind < task.kind) firstOfKind = there + 1;
      if (partner.kind < task.kind || !mayLeaveCache(step, partner, busy)) continue;

      // A swap that would nearly turn the gap round could be undone by the next step's noise.
      const shift = task.demand - partner.demand;
      const left = gap - 2 * shift;
      if (Math.abs(left) < Math.min(least, gap - shift) && isWorthSwapping(step, task, partner)) {
        // No later partner is much quieter, and no later task of this kind hungrier.
        if (left >= 0 && partner.intensity <= step.params.minIntensity) {
          swapSeats(step, task, partner);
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
  swapSeats(step, taskAt(step, at(seats, sent)), taskAt(step, at(seats, received)));
  return true;
}

function findSeatsOfCaches(step: Step, seats: Seats): void {
  for (const queue of step.interval.queues) {
    queue.firstSeat = 0;
    queue.seatCount = 0;
  }
  for (const [index, seat] of seats.entries()) {
    const cache = cacheOf(step, homeOf(step, taskAt(step, seat)));
    if (cache.seatCount === 0) cache.firstSeat = index;
    cache.seatCount = checked(cache.seatCount + 1, MAX_SEATS);
  }
}

/**
 * The busiest cache trades with the calmest that it can, and drops out when it can with none. The seats
 * are in the order of compareToSpread().
 */
export function spreadOverCaches(step: Step, seats: Seats, weightsMatter: boolean): void {
  findSeatsOfCaches(step, seats);
  const caches: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) if (queue.seatCount > 0) append(caches, queue, MAX_CPUS);

  while (caches.length > 1 && mayLook(step) && hasBudget(step, 2)) {
    caches.sort((a, b) => a.cacheDemand - b.cacheDemand);
    countLooks(step, caches.length * LOOKS_TO_SORT);
    const last = caches.length - 1;
    const busy = caches[last];
    const before = step.decision.migrations;
    for (let index: u32 = 0; index < last; index++) {
      const calm = at(caches, index);
      if (!mayLook(step) || !isClearlyBusier(step, busy, calm)) break;
      if ((!weightsMatter || mayTrade(busy, calm)) && trade(step, seats, busy, calm)) break;
    }
    if (step.decision.migrations === before) caches.length = last;
  }
}
