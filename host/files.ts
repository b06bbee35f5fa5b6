import { randomBytes } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { getSystemErrorMap } from "node:util";
import { InputError, messageOf } from "../model/basics/errors.js";
import { onEarlyExit } from "./cleanup.js";
import { clearAbandoned, OWNER_TAG, THIS_OWNER } from "./owner.js";

const DRAFT_NAME = new RegExp(String.raw`^\..*\.mlb-(${OWNER_TAG})-[\da-f]{8}\.part$`, "s");
const SCRATCH_NAME = new RegExp(String.raw`^mlb-(${OWNER_TAG})-\w{6}$`);

/** Such as `permission denied`. */
export function causeOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** A failed file operation as an error for the user: `PATH: cannot read it: permission denied`. */
export function fileError(path: string, verb: string, error: unknown): InputError {
  return new InputError(`${path}: cannot ${verb} it: ${causeOf(error)}`, { cause: error });
}

export function readText(path: string, encoding: BufferEncoding = "utf8"): string {
  try {
    return readFileSync(path, encoding);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** The folders that `makeDirectory` would make, from the top down. */
export function missingFolders(path: string): string[] {
  return existsSync(path) || dirname(path) === path ? [] : [...missingFolders(dirname(path)), path];
}

/** One level at a time: Node's recursive mkdir reports a read-only or full disk as a missing file. */
export function makeDirectory(path: string): void {
  try {
    for (const folder of missingFolders(path)) {
      try {
        mkdirSync(folder);
      } catch (error) {
        if (!existsSync(folder)) throw error;
      }
    }
    statSync(`${path}/`);
  } catch (error) {
    throw fileError(path, "create", error);
  }
}

/** Whether the folder was empty, and is now gone. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** A fresh name beside `path`, to write to and then rename. It clears the drafts of killed runs there. */
export function draftPathFor(path: string): string {
  clearAbandoned(dirname(path), DRAFT_NAME);
  const unique = `${THIS_OWNER}-${randomBytes(4).toString("hex")}`;
  return join(dirname(path), `.${basename(path).slice(0, 50)}.mlb-${unique}.part`);
}

/**
 * The file that a draft of `path` should be renamed over: a link's target rather than the link.
 * Nothing for a device or a pipe, which must be written in place.
 */
export function replaceablePath(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return path;
  return stats.isFile() ? realpathSync(path) : undefined;
}

/** Writes the whole file or leaves the old one. */
export function writeFileAtomically(path: string, data: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    const target = replaceablePath(path);
    if (target === undefined) {
      writeFileSync(path, data);
      return;
    }
    draft = draftPathFor(target);
    writeFileSync(draft, data);
    renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined) rmSync(draft, { force: true });
    throw fileError(path, "write", error);
  }
}

export function clearAbandonedScratch(parent: string): void {
  clearAbandoned(parent, SCRATCH_NAME);
}

/** Runs `work` in a new folder under `parent`. It goes afterwards, or after `kill -9` with the next run. */
export async function withScratchDirectory<Result>(
  work: (directory: string) => Promise<Result>,
  parent: string = tmpdir(),
): Promise<Result> {
  makeDirectory(parent);
  clearAbandonedScratch(parent);
  const directory = mkdtempSync(join(parent, `mlb-${THIS_OWNER}-`));
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  const withdraw = onEarlyExit(remove);
  try {
    return await work(directory);
  } finally {
    // A Ctrl-C during work that never paused still waits for the event loop, and would go with its listener.
    // The loop polls for signals between any two turns.
    await setImmediate();
    await setImmediate();
    withdraw();
    remove();
  }
}
