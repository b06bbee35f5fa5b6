import { renderTemplate } from "../../host/templates.js";
import { InputError } from "../../model/basics/errors.js";
import { printable, shellQuote, shown } from "../../model/basics/safe-text.js";
import type { Platform } from "../../model/contention/platforms.js";
import { DEFAULT_INTERVAL_MS, type Settings } from "../../model/records/params.js";
import { inertText, untried } from "../glue/context.js";
import { decideAlike } from "../model-copy/stored-releases.js";
import type { Evidence, TrialFacts, TrialTime } from "./evidence.js";
import type { Identity } from "./identity.js";
import { mailHeaders } from "./mail.js";
import type { TreeChange } from "./tree-change.js";

export const COVER_LETTER = "0000-cover-letter.patch";

const SUBJECT = "sched: Add memory-aware load balancing";
/** In characters of up to four bytes, well within the 998 bytes of a mail's line. */
const LONGEST_TEXT = 200;

/** What a cover letter tells of its series. */
export interface Overview {
  readonly subjects: readonly string[];
  readonly diffstat: string;
  readonly modelIdentity: string;
  readonly isShippedModel: boolean;
  /** The model's description, as a mail may hold it. */
  readonly policy?: string;
  /** How to build in only one of the model's policies, if it has several. */
  readonly leavingOut?: string;
  /** Whether mlb's own measurements are of this policy, with these defaults. */
  readonly figuresApply?: boolean;
  readonly hasVeto?: boolean;
  readonly platform: Platform;
  readonly settings: Settings;
  readonly signoff?: Identity;
}

/** Refuses a trial that says nothing of this series. `name` is what the error calls it. */
export function checkTrialFits(
  { modelIdentity, platform }: Overview,
  trial: TrialFacts,
  name = "trial",
): void {
  if (trial.via !== undefined || trial.replay !== "identical") {
    throw new InputError(
      `${name}: this trial was made with --via run, at user level, and is no result of the patch; ` +
        "a cover letter takes only a trial on a patched kernel",
    );
  }
  const pairs = [
    ["model", trial.model, decideAlike(trial.model, modelIdentity) ? trial.model : modelIdentity],
    ["platform", trial.platform, inertText(platform.name)],
  ];
  for (const [what, tried, own] of pairs) {
    if (tried === own) continue;
    throw new InputError(
      `${name}: the trial ran with the ${what} ${shown(tried)}, and this series has ${shown(own)}; ` +
        `give the --${what} that its kernel was made with`,
    );
  }
}

/** It stays on its line, after a label, where neither git nor patch gives it a meaning. */
function oneLine(text: string): string {
  const characters = [...printable(text)];
  return characters.slice(0, LONGEST_TEXT).join("") + (characters.length > LONGEST_TEXT ? "..." : "");
}

function settingLines(settings: Settings): string[] {
  return Object.entries(settings).map(([name, value]) => `${inertText(name)}=${inertText(`${value}`)}`);
}

function timeContext({ offSeconds, onSeconds, change, low, high }: TrialTime): object {
  const percent = (fraction: number): string => `${fraction < 0 ? "" : "+"}${(100 * fraction).toFixed(2)}%`;
  return {
    off: offSeconds.toFixed(3),
    on: onSeconds.toFixed(3),
    change: percent(change),
    low: percent(low),
    high: percent(high),
  };
}

function trialContext(trial: TrialFacts): object {
  const { machine, command } = trial;
  return {
    ...trial,
    confidence: Math.round(100 * trial.confidence),
    wall: timeContext(trial.wall),
    cpu: timeContext(trial.cpu),
    machine: { ...machine, cpu: oneLine(machine.cpu), kernel: oneLine(machine.kernel) },
    params: settingLines(trial.params),
    command: command && oneLine(command.map(shellQuote).join(" ")),
  };
}

/** The series with patch 0/N before its patches. The same inputs give the same bytes. */
export function withCoverLetter<Covered extends TreeChange & { readonly overview: Overview }>(
  series: Covered,
  { compiled, agreement, trial, baseCommit }: Evidence = {},
): Covered {
  const { overview, kernelVersion, patches } = series;
  const { subjects, signoff } = overview;
  if (trial !== undefined) checkTrialFits(overview, trial);
  const body = renderTemplate("messages/cover", {
    ...overview,
    policy: overview.policy,
    leavingOut: overview.leavingOut,
    figuresApply: overview.figuresApply,
    baseCommit: baseCommit && inertText(baseCommit),
    hasVeto: overview.hasVeto ?? true,
    kernelVersion,
    intervalMs: DEFAULT_INTERVAL_MS,
    platform: inertText(overview.platform.name),
    settings: settingLines(overview.settings),
    compiled: compiled && { architecture: undefined, ...compiled },
    agreement,
    trial: trial && trialContext(trial),
    otherModel: trial?.model !== overview.modelIdentity && trial?.model,
    untried: untried(),
    author: signoff?.name ?? "mlb",
  });
  const headers = mailHeaders({ number: 0, total: subjects.length, subject: SUBJECT, signoff });
  const letter = Buffer.from([...headers, "", body].join("\n"));
  return {
    ...series,
    patches: new Map([[COVER_LETTER, letter], ...[...patches].filter(([name]) => name !== COVER_LETTER)]),
  };
}
