// The runs of one scenario and seed.
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../model/basics/errors.js";
import { SECOND } from "../../model/simulator/constants.js";
import type { PolicyName } from "../../model/simulator/policies/policy.js";
import { type SimulationResult, simulate } from "../../model/simulator/result.js";
import { baselineOn, type Side } from "./sides.js";

export type Sides = Readonly<Record<"baseline" | "candidate", Side>>;

/** All that a verdict rests on. */
export interface Round {
  readonly cfs: SimulationResult;
  readonly baseline: SimulationResult;
  readonly candidate: SimulationResult;
  /** Whether the candidate acted or vetoed otherwise than the baseline, even once. */
  readonly hasChanged: boolean;
}

export interface RoundWithIdeal extends Round {
  readonly ideal: SimulationResult;
}

/** The baseline, `cfs` and `ideal`. */
const SHARED_RUNS = 3;

export function naming<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

export interface Run {
  readonly result: SimulationResult;
  /** Each step's actions, with its time. */
  readonly actions: readonly string[];
}

/** `onProgress` gets the fraction that is done. */
export function runOf(
  { scenario, core }: Side,
  policy: PolicyName,
  seed: number,
  onProgress?: (fraction: number) => void,
): Run {
  const actions: string[] = [];
  const result = simulate(scenario, {
    policy,
    seed,
    core,
    onInterval: ({ interval: { decision, timeNs = 0 } }) => {
      if (decision?.actions.length) actions.push(JSON.stringify([timeNs, decision.actions]));
      onProgress?.(timeNs / SECOND / (scenario.durationSeconds ?? Infinity));
    },
  });
  return { result, actions };
}

export function roundOf(candidate: Run, baseline: Run, cfs: SimulationResult): Round {
  const [ours, theirs] = [candidate, baseline].map(({ actions, result }) => [
    actions,
    result.vetoes,
    result.tasks,
  ]);
  return {
    cfs,
    baseline: baseline.result,
    candidate: candidate.result,
    hasChanged: !isDeepStrictEqual(ours, theirs),
  };
}

/** A round for each candidate. They share their other runs. `onProgress` gets the fraction that is done. */
export function runRounds(
  candidates: readonly Side[],
  baselineSide: Side,
  seed: number,
  onProgress: (fraction: number) => void,
): RoundWithIdeal[] {
  const total = candidates.length + SHARED_RUNS;
  let done = 0;
  const run = (side: Side, policy: PolicyName): Run => {
    const finished = runOf(side, policy, seed, (fraction) => onProgress((done + fraction) / total));
    onProgress(++done / total);
    return finished;
  };

  const runs = candidates.map((side) =>
    candidates.length === 1 ? run(side, "mlb") : naming(side.name, () => run(side, "mlb")),
  );
  const baseline = naming("the baseline", () => run(baselineSide, "mlb"));
  // A model looks on under any policy, and the shipped one cannot fail.
  const onlooker = baselineOn(baselineSide.scenario);
  const [cfs, ideal] = [run(onlooker, "cfs").result, run(onlooker, "ideal").result];
  return runs.map((candidate) => ({ ...roundOf(candidate, baseline, cfs), ideal }));
}
