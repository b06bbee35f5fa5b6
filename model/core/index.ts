// Memory-aware load balancing (MLB). Tasks that are heavy on memory slow each other down when they run at the
// same time. MLB gathers them on a few CPUs, where they take turns. It follows Seo, Eom and Yeom, "MLB: A
// Memory-aware Load Balancing for Mitigating Memory Contention".
//
// The parameter variant chooses the policy, at run time.
import * as paper from "./paper/index.js";

// The parameters and the members of enums are listed in the order of these imports.

import * as fair from "./fair/index.js";
import type { Decision, Interval, Move, Params, State } from "./policy.js";

export { contentionLevel, predictedNumber, smoothPrediction } from "./contention.js";

export enum Variant {
  /** Spreads over caches and cores, then gathers, and leaves every task its share of the CPUs. */
  Fair = "fair",
}

declare module "./policy.js" {
  interface Params {
    /** Which form of the algorithm runs. @default fair */
    readonly variant: Variant;
  }
}

/** The values of the enums that this model puts together, for the library's types. */
export interface Values {
  readonly variant: `${paper.Variant | Variant}`;
  readonly stop: `${paper.Stop | fair.Stop}`;
  readonly mark: `${paper.Mark | fair.Mark}`;
}

/** One step for one memory domain. It updates the state, fills in the decision and marks the tasks. */
export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  if (params.variant === Variant.Fair) fair.balance(params, state, interval, decision);
  else paper.balance(params, state, interval, decision);
}

/** Each policy guards only the marks that it leaves. */
export function vetoesMove(move: Move): boolean {
  return paper.vetoesMove(move) || fair.vetoesMove(move);
}
