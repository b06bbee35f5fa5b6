// One patch, from the series in a tree to a new one or to none.

import { renderTemplate } from "../../host/templates.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { checkSettings, settingsThatFit } from "../../model/records/params.js";
import type { Model } from "../model-copy/load.js";
import { BYTES } from "../tree/kernel-tree.js";
import { indentedList } from "./already-patched.js";
import { seriesContents } from "./contents.js";
import { coreFiles } from "./core-files.js";
import { diffOf, type FileChange } from "./file-diff.js";
import type { GenerateOptions } from "./generate.js";
import { checkIdentity, type Identity } from "./identity.js";
import { editsLostByRemoval, findInstalled, holdsMlb, type Installed } from "./installed.js";
import { formatMail, type Mail, mailFileName } from "./mail.js";
import { isModelFile, isModelOf, modelFiles } from "./model-files.js";
import { hookedFilesOf, MODEL_FOLDER, PLAN } from "./plan.js";
import type { TreeChange } from "./tree-change.js";
import { updateMessage } from "./update-message.js";

export interface UpdateOptions extends GenerateOptions {
  /** Discards hand edits of mlb's files and hooks, which are otherwise refused. */
  readonly force?: boolean;
}

export interface RemoveOptions extends Pick<UpdateOptions, "kernel" | "signoff" | "force"> {
  /** The model that the tree was patched from. It vouches for the core's files and its own where no stamp does. */
  readonly model?: Model;
}

/** Refuses a tree that holds nothing of MLB. */
export async function findSeries(kernel: string, verb: "update" | "remove"): Promise<Installed> {
  const installed = await findInstalled(kernel);
  if (holdsMlb(installed)) return installed;
  const next = verb === "update" ? "; leave out --update to write the series" : "";
  throw new InputError(`${kernel}: the tree is not patched with MLB, so there is nothing to ${verb}${next}`);
}

/** A file that is just what mlb would write holds no edit, whatever its checksum. */
function vouchedBy(installed: Installed, generated: ReadonlyMap<string, string>): Installed {
  const { files, editedFiles } = installed;
  return { ...installed, editedFiles: editedFiles.filter((path) => files.get(path) !== generated.get(path)) };
}

/** Refuses to discard edits unless forced, and then gives the warning. */
function guardEdits(
  { tree, hasStamp, editedFiles }: Installed,
  edits: readonly string[],
  force = false,
  advice = "",
): string[] {
  if (edits.length === 0) return [];
  if (force) return [`--force discards whatever was changed by hand in:\n${indentedList(edits)}`];
  const cause =
    hasStamp || editedFiles.length === 0
      ? "these were edited by hand after mlb wrote them"
      : "its series has no checksums, so mlb cannot tell whether these were edited by hand " +
        "or come from another model or platform";
  throw new InputError(
    `${tree.location}: ${cause}:\n${indentedList(edits)}\n${advice}` +
      "Save what you want to keep, then add --force to discard it.",
  );
}

function adviceOnModel({ tree, editedFiles, missing }: Installed, model: Model): string {
  if (tree.isTarball || isModelOf(tree, model) || ![...editedFiles, ...missing].some(isModelFile)) return "";
  return `To keep the tree's model and translate it, add --model ${shellQuote(tree.nameOf(MODEL_FOLDER))}\n`;
}

/** Takes the tree to `wanted`, and everything else of MLB's out of it. */
function changesTo({ tree, files, hooked }: Installed, wanted: ReadonlyMap<string, string>): FileChange[] {
  const what = wanted.size === 0 ? "every use" : "hooks";
  return [...new Set([...wanted.keys(), ...files.keys(), ...hooked.keys()])]
    .sort()
    .map((path) => ({
      path,
      before: tree.readIfPresent(path),
      after: wanted.get(path) ?? hooked.get(path)?.textWithout(what),
    }))
    .filter(({ before, after }) => before !== after);
}

function filesAfter(changes: readonly FileChange[]): TreeChange["files"] {
  return new Map(
    changes.map(({ path, after }) => [path, after === undefined ? null : Buffer.from(after, BYTES)]),
  );
}

/** The files in which a tree differs from itself without MLB. None, if it is not patched. */
export async function filesWithoutMlb(kernel: string): Promise<TreeChange["files"]> {
  return filesAfter(changesTo(await findInstalled(kernel), new Map()));
}

function onePatch(
  changes: readonly FileChange[],
  words: { subject: string; message: string; signoff?: Identity },
): Pick<TreeChange, "patches" | "files"> {
  if (words.signoff !== undefined) checkIdentity(words.signoff);
  const mail: Mail = { number: 1, total: 1, diffs: changes.map(diffOf), ...words };
  return {
    patches: new Map(changes.length === 0 ? [] : [[mailFileName(mail), formatMail(mail)]]),
    files: filesAfter(changes),
  };
}

/** The patch from the series in a tree to the one for this model and platform, in memory. It keeps the tree's `params`. */
export async function updateSeries({
  kernel,
  model,
  platform,
  params = {},
  signoff,
  force,
}: UpdateOptions): Promise<TreeChange> {
  const found = await findSeries(kernel, "update");
  const schema = schemaOf(model.core);
  const wanted = { ...settingsThatFit(found.settings, schema), ...checkSettings(params, schema) };
  const { files, settings, modelIdentity, warnings } = await seriesContents(found, model, platform, wanted);
  const lapsed = Object.entries(found.settings)
    .filter(([name]) => !Object.hasOwn(wanted, name))
    .map(
      ([name, value]) => `the tree's --param ${name}=${value} is dropped, for this model does not allow it`,
    );
  const installed = vouchedBy(found, files);
  const { tree, editedFiles, hooked, missing } = installed;
  const edits = [
    ...editedFiles.map((path) => tree.nameOf(path)),
    ...[...hooked.values()].flatMap((file) => file.edits),
    ...missing
      .filter((path) => files.has(path) && !hooked.get(path)?.edits.length)
      .map((path) => `${tree.nameOf(path)} (${hooked.has(path) ? "its hooks are" : "it is"} gone)`),
  ];
  const discarded = guardEdits(installed, edits, force, adviceOnModel(installed, model));
  const changes = changesTo(installed, files);
  const message = updateMessage(installed, changes, { platform, settings, modelIdentity }, edits.length > 0);
  return {
    kernelVersion: tree.version,
    ...onePatch(changes, { subject: "sched/mlb: Regenerate memory-aware load balancing", message, signoff }),
    warnings: [...warnings, ...lapsed, ...discarded],
  };
}

/** The patch that takes MLB out of a tree, or what is left of it, in memory. */
export async function removeSeries({ kernel, model, signoff, force }: RemoveOptions): Promise<TreeChange> {
  let installed = await findSeries(kernel, "remove");
  if (model !== undefined && installed.editedFiles.length > 0) {
    installed = vouchedBy(
      installed,
      new Map([
        ...coreFiles(await model.translation()),
        ...(isModelOf(installed.tree, model) ? [] : modelFiles(model)),
      ]),
    );
  }
  const { tree } = installed;
  const warnings = [
    ...guardEdits(installed, editsLostByRemoval(installed), force),
    ...hookedFilesOf(PLAN.flatMap(({ hooks, isOptional }) => (isOptional ? [] : hooks)))
      .filter((path) => !tree.has(path))
      .map((path) => `${tree.nameOf(path)}: the tree lacks this file, and mlb has no copy to put back`),
  ];
  const words = {
    subject: "sched/mlb: Remove memory-aware load balancing",
    message: renderTemplate("messages/remove", {}),
    signoff,
  };
  return {
    kernelVersion: tree.version,
    ...onePatch(changesTo(installed, new Map()), words),
    warnings,
  };
}
