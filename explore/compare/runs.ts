// The four runs of one scenario and seed.
import { isDeepStrictEqual } from "node:util";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { Variant } from "../../model/core/types.js";
import { checkSettings, hasFair, type Settings } from "../../model/records/params.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { SECOND } from "../../model/simulator/constants.js";
import type { PolicyName } from "../../model/simulator/policies/policy.js";
import { type SimulationResult, simulate } from "../../model/simulator/result.js";
import { paramsFor, type Scenario, varyScenario } from "../../model/simulator/scenario.js";

export interface Candidate {
  readonly core: Core;
  /** Over the scenario's own. */
  readonly params?: Settings;
}

export interface Round {
  readonly cfs: SimulationResult;
  readonly ideal: SimulationResult;
  readonly shipped: SimulationResult;
  readonly candidate: SimulationResult;
  /** Whether the candidate acted or vetoed otherwise than the shipped model, even once. */
  readonly hasChanged: boolean;
}

export const RUNS_IN_ROUND = 4;

function isShippedSetting([name, value]: [string, unknown]): boolean {
  try {
    checkSettings({ [name]: value }, SHIPPED_SCHEMA);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A scenario may set parameters that only the candidate has. A copy with no `fair` is an edit of `repaired`. */
function forShipped(scenario: Scenario, core: Core): Scenario {
  const params = Object.fromEntries(Object.entries(scenario.params).filter(isShippedSetting));
  const plain = { ...scenario, params: params as Scenario["params"] };
  if (hasFair(schemaOf(core)) || paramsFor(plain).variant !== Variant.Fair) return plain;
  return varyScenario(plain, { params: { variant: Variant.Repaired } });
}

/** Throws if the candidate cannot run the scenario with its parameters. */
export function checkCandidate(scenario: Scenario, { core, params }: Candidate): void {
  paramsFor(varyScenario(scenario, { params }), core);
}

/** `onProgress` gets how many of the runs are done, with a fraction for the one under way. */
export function runRound(
  scenario: Scenario,
  { core, params }: Candidate,
  seed: number,
  onProgress: (runs: number) => void,
): Round {
  let done = 0;
  const run = (given: Scenario, policy: PolicyName, model?: Core): [SimulationResult, string[]] => {
    const actions: string[] = [];
    const result = simulate(given, {
      policy,
      seed,
      core: model,
      onInterval: ({ interval: { decision, timeNs = 0 } }) => {
        if (decision?.actions.length) actions.push(JSON.stringify([timeNs, decision.actions]));
        onProgress(done + timeNs / SECOND / (given.durationSeconds ?? Infinity));
      },
    });
    onProgress(++done);
    return [result, actions];
  };

  const plain = forShipped(scenario, core);
  const [candidate, candidateActions] = run(varyScenario(scenario, { params }), "mlb", core);
  const [shipped, shippedActions] = run(plain, "mlb");
  const [[cfs], [ideal]] = [run(plain, "cfs"), run(plain, "ideal")];
  const hasChanged = !isDeepStrictEqual(
    [candidateActions, candidate.vetoes, candidate.tasks],
    [shippedActions, shipped.vetoes, shipped.tasks],
  );
  return { cfs, ideal, shipped, candidate, hasChanged };
}
