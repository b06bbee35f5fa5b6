// How much a call of the model may do, in rounds of its loops. It depends on the input alone.
import type { Interval } from "../core/policy.js";

export const STEP_BUDGET = {
  rounds: 2 ** 22,
  /** For each runqueue and each task. */
  roundsPerItem: 2 ** 14,
} as const;

/** The veto runs under a runqueue's lock. */
export const VETO_BUDGET = { rounds: 2 ** 10, roundsPerItem: 0 } as const;

/**
 * A policy may search everything again for each task of one runqueue. So a runqueue longer than
 * this, which a trace may hold and the kernel never reports, raises the budget in proportion.
 */
const LONG_QUEUE = 64;

export function stepBudget({ queues }: Interval): number {
  let items = queues.length;
  let longest = LONG_QUEUE;
  for (const { tasks } of queues) {
    items += tasks.length;
    longest = Math.max(longest, tasks.length);
  }
  return STEP_BUDGET.rounds + items * longest * (STEP_BUDGET.roundsPerItem / LONG_QUEUE);
}
