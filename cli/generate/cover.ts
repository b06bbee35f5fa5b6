// The work that a cover letter tells of.
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { checkTrialFits } from "../../kernel-patch/series/cover-letter.js";
import type { Agreement, TrialFacts } from "../../kernel-patch/series/evidence.js";
import type { Series } from "../../kernel-patch/series/generate.js";
import { gitStateOf } from "../../kernel-patch/series/git-state.js";
import { readTrialResult } from "../../run/trial/file.js";
import { QUICK_CAMPAIGN } from "../../verify/differential/quick-check.js";
import { verify } from "../../verify/differential/verify.js";
import { EXIT_FOR_VERDICT, type Terminal } from "../common/terminal.js";
import { reproducingCommand } from "../verify/flags.js";
import { describeFinding } from "../verify/report.js";

export async function trialOf({ overview }: Series, path: string): Promise<TrialFacts> {
  const trial = await readTrialResult(path);
  checkTrialFits(overview, trial, path);
  return trial;
}

export async function baseCommitOf(
  kernel: string,
  series: Series,
  terminal: Terminal,
): Promise<string | undefined> {
  const { head, obstacle = "a tarball has no commit" } = await gitStateOf(kernel, series);
  if (head === undefined) terminal.tell(`note: the cover letter has no base-commit, since ${obstacle}`);
  return head;
}

/** A short differential run. Unless the two sides agree, it tells why and sets the exit code. */
export async function agreementOf(model: Model, terminal: Terminal): Promise<Agreement | undefined> {
  const { intervals: fuzz, seed } = QUICK_CAMPAIGN;
  const backend = "native";
  terminal.tell(`Comparing the C with the model in ${fuzz} generated intervals, for the cover letter`);
  const outcome = await verify({ model, backend, fuzz: QUICK_CAMPAIGN });
  const { result, finding, reason, intervals, swaps, vetoes, ranIn = "a host process" } = outcome;
  if (result === "identical") return { intervals, seed, swaps, vetoes, ranIn };
  if (finding !== undefined) {
    const flags = { backend, fuzz, seed, model: model.directory, shrink: true, kvm: true } as const;
    terminal.tell(describeFinding(finding, reproducingCommand(finding, [], flags)));
  }
  terminal.tell(`mlb: ${reason ?? `the comparison ${result}`}; nothing was written`);
  terminal.exitCode = EXIT_FOR_VERDICT[result];
  return undefined;
}
