// What a move is worth. It shifts some traffic, and some stake, from one CPU to another.

import type { Runqueue, Step } from "../policy.js";
import { divide, type Int } from "../subset.js";
import { cacheOf, siblingsRate } from "./topology.js";
import { Reason, type Shift } from "./types.js";
import { asRate, asStake } from "./units.js";

/**
 * A move between caches must save this part of what the two cost, or it would only follow the noise. Among many tasks
 * no one move can, so the second part of what it shifts will do.
 */
export const COST_GRAIN = 50;
export const SHIFT_GRAIN = 8;
/** No link carries more than this, 268 GB/s. */
export const MAX_LINK_RATE = 4194304;
export const MAX_COST = 0x4000000000000;

type Cost = Int<0, typeof MAX_COST>;

/** Whether one intensity is enough higher for a swap to pay, however the counts waver. */
export function isClearlyHungrier(step: Step, one: number, other: number): boolean {
  return 3 * one > 4 * other && 2 * (one - other) > step.decision.average;
}

/** Each cache has its own link to memory. The delay there rises ever faster with its traffic, and costs all who wait. */
function costWith(cache: Runqueue, rate: number, stake: number): Cost {
  const traffic = divide(Math.min(asRate(cache.cacheRate + rate), MAX_LINK_RATE), 256);
  return asStake(cache.cacheStake + stake) * traffic * traffic;
}

/** Traffic that no CPU's count explains may all be the other cache's. */
export function isClearlyCostlier(step: Step, cache: Runqueue, other: Runqueue): boolean {
  const cost = costWith(other, step.decision.strayRate, 0);
  return costWith(cache, 0, 0) > cost + divide(cost, 10);
}

function worthToCaches(
  step: Step,
  goal: Reason,
  from: Runqueue,
  to: Runqueue,
  rate: Shift,
  stake: Shift,
): number {
  const { strayRate } = step.decision;
  const here = costWith(from, 0, 0);
  const there = costWith(to, strayRate, 0);
  const relief = here - costWith(from, -rate, -stake);
  const burden = costWith(to, strayRate + rate, stake) - there;
  // A thread goes home at any cost, but by the cheapest way.
  if (goal === Reason.Unite) return 2 * MAX_COST + 1 + relief - burden;
  const least = Math.min(
    divide(here + there, COST_GRAIN),
    divide(Math.abs(relief) + Math.abs(burden), SHIFT_GRAIN),
  );
  return relief - burden > least ? relief - burden : 0;
}

/**
 * Tasks that share a CPU never run at once, so the traffic is steadiest if the hungriest go together. Less so, it
 * counts that those on one core get in each other's way.
 */
function worthWithinCache(step: Step, from: Runqueue, to: Runqueue, rate: Shift): number {
  const siblings = from.core === to.core ? 0 : siblingsRate(step, from) - siblingsRate(step, to);
  const lead = 4 * (to.rate + rate - from.rate) + siblings;
  return rate > 0 && 4 * lead > from.rate ? rate * lead : 0;
}

/** It is above zero if the move is worth making. */
export function worthOf(
  step: Step,
  goal: Reason,
  from: Runqueue,
  to: Runqueue,
  rate: Shift,
  stake: Shift,
): number {
  if (goal === Reason.Gather) return worthWithinCache(step, from, to, rate);
  return worthToCaches(step, goal, cacheOf(step, from), cacheOf(step, to), rate, stake);
}
