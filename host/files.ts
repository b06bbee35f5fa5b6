import { randomBytes } from "node:crypto";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError, messageOf } from "../model/basics/errors.js";
import { onEarlyExit } from "./cleanup.js";

/** A failed file operation as an error for the user: `PATH: cannot read it: permission denied`. */
export function fileError(path: string, verb: string, error: unknown): InputError {
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return new InputError(`${path}: cannot ${verb} it: ${known?.[1] ?? messageOf(error)}`);
}

export function readText(path: string, encoding: BufferEncoding = "utf8"): string {
  try {
    return readFileSync(path, encoding);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

export function makeDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError(path, "create", error);
  }
}

/** A fresh name beside `path`, on the same file system, to write to and then rename. */
export function draftPathFor(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 100)}.${randomBytes(4).toString("hex")}.part`);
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

/** Runs `work` in a new folder under `parent`, which is gone afterwards, even after Ctrl-C. */
export async function withScratchDirectory<Result>(
  work: (directory: string) => Promise<Result>,
  parent: string = tmpdir(),
): Promise<Result> {
  makeDirectory(parent);
  const directory = mkdtempSync(join(parent, "mlb-"));
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  const withdraw = onEarlyExit(remove);
  try {
    return await work(directory);
  } finally {
    withdraw();
    remove();
  }
}
