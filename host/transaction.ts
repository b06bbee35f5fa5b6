import { chmodSync, mkdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { onEarlyExit } from "./cleanup.js";
import { draftPathFor, fileError, replaceablePath } from "./files.js";

type Undo = () => void;

interface Staged {
  readonly target: string;
  /** Absent when the target is to be deleted. */
  readonly draft?: string;
  readonly exists: boolean;
}

function stage(path: string, data: Uint8Array, undo: Undo[]): Staged {
  const created = mkdirSync(dirname(path), { recursive: true });
  if (created !== undefined) undo.push(() => rmSync(created, { recursive: true }));
  const target = replaceablePath(path);
  if (target === undefined) throw new Error("it is not a regular file");
  const draft = draftPathFor(target);
  undo.push(() => rmSync(draft, { force: true }));
  writeFileSync(draft, data);
  const old = statSync(target, { throwIfNoEntry: false });
  if (old !== undefined) chmodSync(draft, old.mode);
  return { target, draft, exists: old !== undefined };
}

/** As git and patch do after a deletion. */
function removeEmptyFolders(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    return;
  }
  removeEmptyFolders(dirname(folder));
}

/** Writes every file, with its folders, and deletes those that map to null; or leaves everything as it was. */
export function writeAllOrNothing(files: ReadonlyMap<string, Uint8Array | null>): void {
  const undo: Undo[] = [];
  const backups: string[] = [];
  let current = "";
  // With a handler in place, a signal waits until this synchronous work is over.
  const withdraw = onEarlyExit(() => {});
  try {
    const staged = [...files].map(([path, data]): Staged => {
      current = path;
      return data === null ? { target: path, exists: true } : stage(path, data, undo);
    });
    for (const { target, draft, exists } of staged) {
      current = target;
      if (exists) {
        const backup = draftPathFor(target);
        renameSync(target, backup);
        backups.push(backup);
        undo.push(() => renameSync(backup, target));
      }
      if (draft === undefined) continue;
      renameSync(draft, target);
      undo.push(() => rmSync(target));
    }
    for (const backup of backups) rmSync(backup);
    for (const [path, data] of files) if (data === null) removeEmptyFolders(dirname(path));
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw fileError(current, "write", error);
  } finally {
    withdraw();
  }
}
