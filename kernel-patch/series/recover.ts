// Sets a tree right after a run that was killed while it wrote.
import { existsSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError, readText, removeIfEmpty } from "../../host/files.js";
import { settleInterrupted } from "../../host/journal.js";
import { BYTES, KernelTree } from "../tree/kernel-tree.js";
import { isCoreFile } from "./core-files.js";
import { hooksAt } from "./installed.js";
import { isModelFile } from "./model-files.js";
import { CORE_FOLDER, HOOKED_FILES, MODEL_FOLDER, NEW_FILES, STAMP_FILE } from "./plan.js";
import { parseStamp } from "./stamp.js";

/** Releases before 0.2.0 kept no journal. They gave this name both to a draft and to the file that they moved aside. */
const PART = /^\.(.+)\.[\da-f]{8}\.part$/;

function namesIn(folder: string, recursive = false): string[] {
  try {
    return readdirSync(folder, { recursive, encoding: "utf8" });
  } catch {
    return [];
  }
}

/** Such files, the oldest first, by the path in the tree of the file that they stand for. */
function partsIn(kernel: string): Map<string, string[]> {
  const known = [...HOOKED_FILES, ...NEW_FILES];
  const parts = new Map<string, string[]>();
  for (const folder of new Set([...known.map(dirname), CORE_FOLDER])) {
    for (const name of namesIn(join(kernel, folder), folder === MODEL_FOLDER)) {
      const path = join(folder, dirname(name), PART.exec(basename(name))?.[1] ?? "");
      if (known.includes(path) || isModelFile(path) || isCoreFile(path))
        parts.set(path, [...(parts.get(path) ?? []), join(kernel, folder, name)]);
    }
  }
  for (const files of parts.values()) files.sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs);
  return parts;
}

/** Whether a part holds nothing but hooks that the kernel's file lacks. A draft may have been cut short. */
function isRedundant(tree: KernelTree, path: string, part: string): boolean {
  const { hooks } = parseStamp(tree.readIfPresent(STAMP_FILE) ?? "");
  const plain = (text: string): string =>
    hooksAt(tree, path, hooks, text).textWithout("hooks").replace(/\n+/g, "\n");
  const text = readText(part, BYTES);
  return text === "" || (tree.has(path) && plain(tree.read(path)).startsWith(plain(text)));
}

function belongsBack(kernel: string, path: string, partCount: number): boolean {
  const has = (file: string): boolean => existsSync(join(kernel, file));
  if (has(path)) return false;
  // It vouches for the files that are there, so that they can go without --force.
  if (path === STAMP_FILE) return NEW_FILES.some(has);
  // A single part of any other file of mlb's is the draft of a new one, or one that was being deleted.
  return HOOKED_FILES.includes(path) || partCount > 1;
}

async function clearParts(kernel: string, parts: ReadonlyMap<string, string[]>): Promise<string[]> {
  const notes: string[] = [];
  for (const [path, files] of parts) {
    const original = files.find((part) => statSync(part).size > 0);
    if (original === undefined || !belongsBack(kernel, path, files.length)) continue;
    renameSync(original, join(kernel, path));
    notes.push(`Put back ${join(kernel, path)}, which an interrupted run had left aside.`);
  }
  const tree = await KernelTree.open(kernel, []);
  let cleared = 0;
  for (const [path, files] of parts) {
    for (const part of files.filter((file) => existsSync(file))) {
      if (HOOKED_FILES.includes(path) && !isRedundant(tree, path, part)) {
        notes.push(
          `An interrupted run left ${part}, which may hold edits that ${path} lacks. Compare them, and delete it.`,
        );
        continue;
      }
      rmSync(part);
      cleared++;
    }
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder))
      removeIfEmpty(join(kernel, folder));
  }
  return cleared === 0
    ? notes
    : [...notes, `Cleared the drafts that an interrupted run had left in ${kernel}.`];
}

const OUTCOMES = {
  undone: "The tree is again as it was before that run.",
  finished: "It had written every file.",
};

/** Clears what a killed `writeSeries` left in a tree, and says what it did. Any other tree is only read. */
export async function recoverTree(kernel: string): Promise<string[]> {
  const outcome = settleInterrupted(kernel);
  const notes = outcome ? [`A run was interrupted while it wrote to ${kernel}. ${OUTCOMES[outcome]}`] : [];
  try {
    const parts = partsIn(kernel);
    return parts.size === 0 ? notes : [...notes, ...(await clearParts(kernel, parts))];
  } catch (error) {
    const { path } = error as NodeJS.ErrnoException;
    throw path === undefined ? error : fileError(path, "clear", error);
  }
}
