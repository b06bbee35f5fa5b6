// Each question of a check, put to the part of mlb that can answer it.
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { InputError, ModelFailure } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { DEFAULT_SEEDS } from "../../model/simulator/random.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { QUICK_CAMPAIGN, quickCheck } from "../../verify/differential/quick-check.js";
import { verify } from "../../verify/differential/verify.js";
import type { BriefJudgement, JudgeOptions } from "../compare/judge.js";
import { quickJudge } from "../compare/quick-judge.js";
import { nameOf } from "../compare/sides.js";
import { VERDICTS, type Verdict } from "../compare/verdict.js";
import type { Answer } from "./answers.js";

export type Copy = Model & { readonly directory: string };

const FUZZED = `${QUICK_CAMPAIGN.intervals.toLocaleString("en-US")} fuzzed steps`;
/** Enough to start on, and few enough for a line. */
const MOST_NAMED = 3;

function commandFor({ directory }: Copy, ...words: string[]): string {
  return ["mlb", ...words, "--model", directory].map(shellQuote).join(" ");
}

/** It meets the same fault, and shrinks it. */
function fuzzCommand(model: Copy): string {
  return commandFor(model, "verify", "--backend", "native", "--fuzz", `${QUICK_CAMPAIGN.intervals}`);
}

export function isSafe(model: Copy): Answer {
  const fault = quickCheck(model);
  if (fault !== undefined)
    return { answer: "no", reason: fault.message, trouble: "failed", command: fuzzCommand(model) };
  return {
    answer: "yes",
    reason: `it translates, and ${FUZZED} broke no rule of safety and failed no check`,
  };
}

export async function isIdentical(model: Copy, onProgress?: JudgeOptions["onProgress"]): Promise<Answer> {
  const { finding, reason } = await verify({
    backend: "native",
    model,
    fuzz: QUICK_CAMPAIGN,
    shrink: false,
    onProgress: ({ fraction = 0 }) => onProgress?.(fraction, "fuzzing the C"),
  });
  if (reason !== undefined) return { answer: "unclear", reason, trouble: "inconclusive" };
  if (finding === undefined)
    return { answer: "yes", reason: `the C decided as the model did in those ${FUZZED}` };
  const where = finding.interval === undefined ? "the veto" : `fuzzed step ${finding.interval}`;
  const field = finding.differences.slice(0, 1).map(({ field }) => ` (${field})`);
  return {
    answer: "no",
    reason: `in ${where}, ${finding.message}${field}`,
    trouble: "failed",
    command: fuzzCommand(model),
  };
}

/** One scenario that is worse outweighs any that are better, as it does for the exit code of `mlb compare`. */
export function answerFrom(model: Copy, scenarios: readonly BriefJudgement[]): Answer {
  const having = (verdict: Verdict): BriefJudgement[] => scenarios.filter((each) => each.verdict === verdict);
  const basis = `simulated beside ${nameOf({})} on ${DEFAULT_SEEDS} seeds`;
  if (!scenarios.some(({ changed }) => changed))
    return {
      answer: "no",
      reason: `no decision changed in ${scenarios.length} scenarios, ${basis}`,
      scenarios,
    };

  const counts = VERDICTS.map((verdict) => `${having(verdict).length} ${verdict}`);
  const reason = `${counts.join(", ")}, ${basis}`;
  const [worse, better, unclear] = [having("worse"), having("better"), having("unclear")];
  const compare = (some: readonly BriefJudgement[], ...flags: string[]): string =>
    commandFor(model, "compare", ...some.slice(0, MOST_NAMED).map(({ scenario }) => scenario), ...flags);
  if (worse.length > 0) {
    const slowest = worse.toSorted((a, b) => a.gain.mean - b.gain.mean);
    const causes = slowest.slice(0, MOST_NAMED).map(({ scenario, reason }) => `${scenario} (${reason})`);
    const others = worse.length > MOST_NAMED ? ` and ${worse.length - MOST_NAMED} more` : "";
    return {
      answer: "no",
      reason: `${reason}\nworse in ${causes.join(", ")}${others}`,
      trouble: "failed",
      command: compare(slowest),
      scenarios,
    };
  }
  if (better.length > 0) return { answer: "yes", reason, command: compare([]), scenarios };
  if (unclear.length > 0)
    return { answer: "unclear", reason, command: compare([], "--seeds", `${4 * DEFAULT_SEEDS}`), scenarios };
  return { answer: "no", reason, scenarios };
}

export async function isBetter(
  model: Copy,
  scenarios: readonly Scenario[],
  onProgress?: JudgeOptions["onProgress"],
): Promise<Answer> {
  try {
    return answerFrom(model, await quickJudge(scenarios, { candidate: model, onProgress }));
  } catch (error) {
    // The suite may reach a failure that fuzzing did not.
    if (!(error instanceof InputError || error instanceof ModelFailure)) throw error;
    return { answer: "no", reason: error.message, trouble: "failed", command: commandFor(model, "compare") };
  }
}
