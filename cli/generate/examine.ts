import type { Model } from "../../kernel-patch/model-copy/load.js";
import { withCoverLetter } from "../../kernel-patch/series/cover-letter.js";
import type { TreeChange } from "../../kernel-patch/series/tree-change.js";
import { EXIT, type Terminal } from "../common/terminal.js";
import { check } from "./check.js";
import type { Proposal } from "./proposal.js";

export interface ExamineFlags {
  readonly kernel: string;
  readonly check?: boolean;
  readonly coverLetter?: boolean;
  readonly trial?: string;
}

/** The change to write, with its cover letter if one is wanted. Nothing if it fails what the flags ask of it. */
export async function examine(
  { change, series }: Proposal,
  model: Model,
  flags: ExamineFlags,
  terminal: Terminal,
): Promise<TreeChange | undefined> {
  const cover = flags.coverLetter ? await import("./cover.js") : undefined;
  // Bad input is refused before any long work.
  const trial = series && flags.trial !== undefined ? await cover?.trialOf(series, flags.trial) : undefined;
  const compiled = flags.check ? await check(flags.kernel, change, terminal) : undefined;
  if (compiled?.compiles === false) {
    terminal.exitCode = EXIT.failed;
    return undefined;
  }
  if (cover === undefined || series === undefined) return change;
  const agreement = await cover.agreementOf(model, terminal);
  return (
    agreement &&
    withCoverLetter(series, {
      compiled,
      agreement,
      trial,
      baseCommit: await cover.baseCommitOf(flags.kernel, series, terminal),
    })
  );
}
