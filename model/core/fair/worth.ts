// What a move is worth. Latency rises ever faster with traffic, so each goal lowers a sum of squares.

import type { Runqueue, Step, Task } from "../policy.js";
import { divide } from "../subset.js";
import { cacheOf, siblingsRate } from "./topology.js";
import { MAX_RATE, type Rate, Reason, type Shift } from "./types.js";

/** A smaller difference than this part of the traffic is noise. */
export const TRAFFIC_GRAIN = 16;

export function isHungry(step: Step, task: Task): boolean {
  return task.intensity > step.decision.average;
}

/** Whether one rate is enough higher for a swap to be worth its cost, however the counts waver. */
export function isClearlyHungrier(step: Step, one: number, other: number): boolean {
  return 3 * one > 4 * other && 2 * (one - other) > step.decision.average;
}

/** Traffic that no CPU's count explains may all be the calm cache's. */
export function isClearlyBusier(step: Step, busy: Rate, calm: Rate): boolean {
  return busy > calm + step.decision.strayRate + Math.max(step.decision.average, divide(busy, TRAFFIC_GRAIN));
}

/** Each cache has its own link to memory, so their traffic should be even. */
function worthToCaches(step: Step, from: Runqueue, to: Runqueue, shift: Shift): number {
  const gap = cacheOf(step, from).cacheRate - cacheOf(step, to).cacheRate;
  return shift * (gap - shift);
}

/** Tasks that share a CPU never run at once, so the hungry ones should share. Those on one core get in each other's way. */
function worthWithinCache(step: Step, from: Runqueue, to: Runqueue, shift: Shift): number {
  const siblings = from.core === to.core ? 0 : siblingsRate(step, from) - siblingsRate(step, to);
  const lead = 4 * (to.rate + shift - from.rate) + siblings;
  return lead > divide(from.rate, 4) ? shift * lead : 0;
}

/** Of moving this much traffic from one CPU to another. It is above zero if that is worth doing. */
export function worthOf(step: Step, goal: Reason, from: Runqueue, to: Runqueue, shift: Shift): number {
  if (goal === Reason.Gather) return worthWithinCache(step, from, to, shift);
  if (goal === Reason.Unite) return 2 * MAX_RATE * MAX_RATE + 1 + worthToCaches(step, from, to, shift);

  // A move that would nearly turn the gap round could be undone by the next step's noise.
  const gap = cacheOf(step, from).cacheRate - cacheOf(step, to).cacheRate;
  return 3 * shift < 2 * gap ? worthToCaches(step, from, to, shift) : 0;
}
