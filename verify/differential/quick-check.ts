// A few seconds of fuzzing on the model alone, which needs no compiler.
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { breachOf } from "../../model/balancer/invariants.js";
import { invariantFault, modelFault } from "./comparison/faults.js";
import type { Fault } from "./comparison/result.js";
import { movesFor } from "./fuzz/moves.js";
import { type Campaign, fuzzSource } from "./fuzz/source.js";
import { kitFor, type Trial } from "./trials/trial.js";

/** It has the long runs, and ends before the largest machines. */
export const QUICK_CAMPAIGN: Campaign = { intervals: 10_000, seed: 1 };

/** The first failure or unsafe action. `verify --fuzz` meets the same one. */
export function quickCheck(model: Model): Fault | undefined {
  const kit = kitFor(model);
  const { core } = model;
  try {
    for (const move of movesFor(kit.schema)) core.vetoesMove(move);
    for (const block of fuzzSource(QUICK_CAMPAIGN, { kit }).trials() as Iterable<Iterable<Trial>>) {
      for (const trial of block) {
        core.balance(trial.params, trial.state, trial.interval, trial.decision);
        const breach = breachOf(trial);
        if (breach) return invariantFault(trial, breach, core);
      }
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return modelFault(error);
  }
}
