import { existsSync, statSync } from "node:fs";
import { defaultPlatformNotes } from "../../formats/platform/default-note.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { generateSeries, type Series } from "../../kernel-patch/series/generate.js";
import { gitIdentity } from "../../kernel-patch/series/identity.js";
import { findSeries, removeSeries, updateSeries } from "../../kernel-patch/series/revise.js";
import { stampedPlatform } from "../../kernel-patch/series/stamp.js";
import type { TreeChange } from "../../kernel-patch/series/tree-change.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { printable } from "../../model/basics/safe-text.js";
import { DEFAULT_PLATFORM } from "../../model/contention/platforms.js";
import { settingsThatFit } from "../../model/records/params.js";
import { type ParamTexts, settingsOf } from "../common/model.js";
import { keptPlatform } from "./kept-platform.js";

export interface ProposalFlags {
  readonly kernel: string;
  readonly platform?: string;
  readonly model?: string;
  readonly param?: ParamTexts;
  readonly signoff?: boolean;
  readonly update?: boolean;
  readonly remove?: boolean;
  readonly force?: boolean;
}

export interface Proposal {
  readonly change: TreeChange;
  /** The change, if it is the whole series. */
  readonly series?: Series;
  /** For the user. */
  readonly summary: string;
}

/** What `mlb generate` would write for these flags. */
export async function propose(flags: ProposalFlags, model: Model): Promise<Proposal> {
  const { kernel, force } = flags;
  const isTree = existsSync(kernel) && statSync(kernel).isDirectory();
  const signoff = flags.signoff ? await gitIdentity(isTree ? kernel : ".") : undefined;
  const named = flags.platform === undefined ? undefined : await resolvePlatform(flags.platform);
  const options = { kernel, signoff, force, model, params: settingsOf(flags.param, model) };

  if (flags.remove) {
    const change = await removeSeries(options);
    return { change, summary: `A patch that takes MLB out of Linux ${change.kernelVersion}.` };
  }
  if (flags.update) {
    const installed = await findSeries(kernel, "update");
    const platform = named ?? (await keptPlatform(installed));
    const change = await updateSeries({ ...options, platform });
    const isSwitch = installed.platform !== undefined && installed.platform !== stampedPlatform(platform);
    const choice =
      named === undefined ? " (kept from the tree)" : isSwitch ? " (in place of the tree's)" : "";
    const source = flags.model === undefined ? "the shipped model" : `the model in ${flags.model}`;
    const keptNames = Object.keys(settingsThatFit(installed.settings, schemaOf(model.core))).filter(
      (name) => !Object.hasOwn(options.params ?? {}, name),
    );
    const kept = keptNames.length > 0 ? `, with the tree's --param for ${keptNames.join(", ")}` : "";
    const target = `Linux ${change.kernelVersion}, ${source} and the platform ${printable(platform.name)}${choice}${kept}`;
    const isCurrent = change.patches.size === 0;
    return {
      change,
      summary: isCurrent
        ? `Nothing to change: the series is already up to date, for ${target}.`
        : `An update for ${target}.`,
    };
  }
  const platform = named ?? (await resolvePlatform(DEFAULT_PLATFORM));
  const change = await generateSeries({ ...options, platform });
  const choice = named === undefined ? " (the default; see --platform)" : "";
  const summary = `A series for Linux ${change.kernelVersion} and the platform ${printable(platform.name)}${choice}.`;
  return {
    change,
    series: change,
    summary: [summary, ...(named ? [] : defaultPlatformNotes(platform))].join("\n"),
  };
}
