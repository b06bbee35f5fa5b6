import { shippedCore } from "../../model/balancer/shipped-core.js";
import { oneOf } from "../../model/basics/value-checks.js";
import { seedsOf } from "../../model/simulator/compare.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import type { Claim, Figure } from "./claim.js";
import { DYNAMIC_CLAIMS } from "./dynamic-claims.js";
import { FURTHER_CLAIMS } from "./further-claims.js";
import { type ExperimentOptions, Lab } from "./lab.js";
import { MIX_CLAIMS } from "./mix-claims.js";
import { RIVAL_CLAIMS } from "./rival-claims.js";

const CLAIMS: readonly Claim[] = [...DYNAMIC_CLAIMS, ...MIX_CLAIMS, ...RIVAL_CLAIMS, ...FURTHER_CLAIMS];

export interface Finding {
  readonly id: string;
  /** Of the paper; null for a question of our own. */
  readonly section: string | null;
  readonly claim: string;
  readonly test: string;
  readonly figures: readonly Figure[];
  /** `unclear`: the test is met, but by less than the noise between seeds. */
  readonly verdict: "agrees" | "differs" | "unclear";
  /** Only for a difference that the shipped model shows with its defaults. */
  readonly likelyReason: string | null;
}

export interface Findings {
  readonly simulated: true;
  readonly seeds: readonly number[];
  /** Of `findings`. */
  readonly memory: MemoryModel;
  readonly findings: readonly Finding[];
  /** The same claims under the latency model, unless one model was asked for. */
  readonly latencyFindings?: readonly Finding[];
}

function findingsUnder(memory: MemoryModel, claims: readonly Claim[], options: ExperimentOptions): Finding[] {
  const { core = shippedCore, platform, params } = options;
  const isShipped = core === shippedCore && platform === undefined && params === undefined;
  const lab = new Lab(memory, options);
  return claims.map((claim): Finding => {
    const { figures, agrees, isWithinNoise } = claim.check(lab);
    const { id, section = null, text, test, reason = null } = claim;
    const verdict = !agrees ? "differs" : isWithinNoise ? "unclear" : "agrees";
    const likelyReason = !agrees && isShipped ? reason : null;
    return { id, section, claim: text, test, figures, verdict, likelyReason };
  });
}

/** Sets the claims with these ids, or all of them, beside the simulation. */
export function runExperiments(ids: readonly string[], options: ExperimentOptions = {}): Findings {
  const known = CLAIMS.map(({ id }) => id);
  for (const id of ids) oneOf(id, "claim", known);
  const claims = CLAIMS.filter(({ id }) => ids.length === 0 || ids.includes(id));
  const { memory = "paper" } = options;
  return {
    simulated: true,
    seeds: seedsOf(options),
    memory,
    findings: findingsUnder(memory, claims, options),
    ...(options.memory === undefined && { latencyFindings: findingsUnder("latency", claims, options) }),
  };
}
