// Merges what mlb has changed in a policy since a copy was made of it.
import { join } from "node:path";
import { settleInterrupted } from "../../host/journal.js";
import { writeAllOrNothing } from "../../host/transaction.js";
import { InputError } from "../../model/basics/errors.js";
import { readBase, recordOfBase } from "./base.js";
import { mergeText, refuseConflicts } from "./conflicts.js";
import { revisionIn } from "./policy-docs.js";
import { renamesBetween } from "./renames.js";
import { checksumOfSources, readSources, type Sources } from "./sources.js";
import { standingOf } from "./standing.js";

export interface UpgradedFile {
  readonly name: string;
  /** `skipped` is a file that the user deleted and mlb has changed. It stays deleted. */
  readonly outcome: "added" | "removed" | "updated" | "merged" | "conflict" | "skipped";
  /** Its name in the copy until now, if that was another. */
  readonly formerName?: string;
  /** It heads a policy whose decisions mlb has changed, and this is the new revision. */
  readonly revision?: number;
}

/** One file's names in the base, in the copy and in the release. Any of the three may lack the file. */
type Names = readonly [base: string, own: string, shipped: string];

/** As Latin-1, text is bytes, so a file in any encoding comes back as it was. */
const BYTES = "latin1";
const BOM = "\xef\xbb\xbf";

function mapped(sources: Sources, change: (text: string) => string): Sources {
  return new Map([...sources].map(([name, text]) => [name, change(text)]));
}

function unstyled(text: string): string {
  return text.slice(text.startsWith(BOM) ? BOM.length : 0).replaceAll("\r\n", "\n");
}

/** With the byte-order mark of `original`, and the ends that most of its lines have. */
function styledAs(original: string, text: string): string {
  const isCrlf = original.split("\r\n").length > original.split(/(?<!\r)\n/).length;
  return (original.startsWith(BOM) ? BOM : "") + (isCrlf ? text.replaceAll("\n", "\r\n") : text);
}

function namesOf(base: Sources, own: Sources, shipped: Sources): Names[] {
  const [byUser, byRelease] = [renamesBetween(base, own), renamesBetween(base, shipped)];
  const copied = [...base.keys()].map((name): Names => {
    const [ownName = name, shippedName = name] = [byUser.get(name), byRelease.get(name)];
    if (ownName === shippedName) return [name, ownName, shippedName];
    // A new name that the other side gave to another file is a conflict between those two.
    return [name, shipped.has(ownName) ? name : ownName, own.has(shippedName) ? name : shippedName];
  });
  const added = [...shipped.keys()].filter((name) => copied.every((names) => names[2] !== name));
  return [...copied, ...added.map((name): Names => [name, name, name])];
}

/** Nothing if the copy's text is to stay. */
async function merge(
  path: string,
  [base, own, shipped]: readonly (string | undefined)[],
): Promise<{ outcome: UpgradedFile["outcome"]; text?: string } | undefined> {
  if (shipped === base || shipped === own) return undefined;
  if (own === base)
    return {
      outcome: own === undefined ? "added" : shipped === undefined ? "removed" : "updated",
      text: shipped,
    };
  if (own === undefined) return { outcome: "skipped" };
  const { text, isClean } = await mergeText(path, [own, base ?? "", shipped ?? ""]);
  return { outcome: isClean ? "merged" : "conflict", text };
}

/** Writes all or nothing. Where both sides changed the same lines, both are kept, between git's markers. */
export async function upgradeModel(directory: string): Promise<UpgradedFile[]> {
  settleInterrupted(directory);
  refuseConflicts(directory, readSources(directory));
  const standing = await standingOf(directory);
  if (standing.obstacle !== undefined)
    throw new InputError(`${directory}: cannot be upgraded: ${standing.obstacle}.`);

  const onDisk = readSources(directory, BYTES);
  const own = mapped(onDisk, unstyled);
  const [base, shipped] = [standing.base, standing.shipped].map((sources) =>
    mapped(sources, (text) => Buffer.from(text).toString(BYTES)),
  );
  const upgraded: UpgradedFile[] = [];
  const files = new Map<string, Buffer | null>();
  for (const [baseName, ownName, shippedName] of namesOf(base, own, shipped)) {
    const texts = [base.get(baseName), own.get(ownName), shipped.get(shippedName)];
    const merged = await merge(join(directory, ownName), texts);
    const before = onDisk.get(ownName);
    // The user's name for a file wins.
    const name = ownName === baseName ? shippedName : ownName;
    const isMoved = before !== undefined && name !== ownName;
    if (merged === undefined && !isMoved) continue;
    const [former, , revision] = texts.map((text = "") => revisionIn(text.split("\n")));
    upgraded.push({
      name,
      outcome: merged?.outcome ?? "updated",
      ...(isMoved && { formerName: ownName }),
      ...(revision > former && { revision }),
    });
    const after = merged ? merged.text && styledAs(before ?? "", merged.text) : before;
    if (after !== undefined) files.set(name, Buffer.from(after, BYTES));
    if (isMoved || merged?.outcome === "removed") files.set(ownName, null);
  }

  const isRecorded = checksumOfSources(readBase(directory)) === checksumOfSources(standing.shipped);
  if (standing.state === "current" && isRecorded) return [];
  const record = recordOfBase(directory, standing.shipped, standing.policy);
  writeAllOrNothing([{ root: directory, files: new Map([...files, ...record]) }]);
  return upgraded;
}
