import { existsSync, readdirSync, statSync } from "node:fs";
import { fileError } from "../../host/files.js";
import { settleInterrupted } from "../../host/journal.js";
import { writeAllOrNothing } from "../../host/transaction.js";
import { InputError } from "../../model/basics/errors.js";
import type { TreeChange } from "./tree-change.js";

export interface WriteOptions {
  /** The folder for the patches. Without one, they are not written. */
  readonly out?: string;
  /** The tree that the series was made for, to patch it as well. */
  readonly applyTo?: string;
}

type Writable = Pick<TreeChange, "patches" | "files">;

/** Patches in the folder that are not this series', and that `git am DIR/*.patch` would pick up. */
function otherPatches(series: Writable, out: string): string[] {
  try {
    const names = existsSync(out) ? readdirSync(out) : [];
    return names.filter((name) => name.endsWith(".patch") && !series.patches.has(name));
  } catch (error) {
    throw fileError(out, "read", error);
  }
}

/** An earlier release may have given a patch another number. It goes, as it would if it had the same. */
function isSuperseded({ patches }: Writable, name: string): boolean {
  const subjectOf = (patch: string): string | undefined => /^\d{4}-(.+)$/.exec(patch)?.[1];
  return [...patches.keys()].some((patch) => subjectOf(patch) === (subjectOf(name) ?? ""));
}

export function checkApplicable(kernel: string): void {
  if (existsSync(kernel) && statSync(kernel).isFile()) {
    throw new InputError(`${kernel}: --apply needs an unpacked tree, not a tarball`);
  }
}

/** Writes the patches, and the tree if asked: all of it or nothing. */
export function writeSeries(series: Writable, { out, applyTo }: WriteOptions): { otherPatches: string[] } {
  if (out !== undefined) settleInterrupted(out);
  const others = out === undefined ? [] : otherPatches(series, out);
  const superseded = others.filter((name) => isSuperseded(series, name));
  const patches = new Map<string, Buffer | null>([
    ...series.patches,
    ...superseded.map((name) => [name, null] as const),
  ]);
  if (applyTo !== undefined) checkApplicable(applyTo);
  writeAllOrNothing([
    ...(out === undefined ? [] : [{ root: out, files: patches }]),
    ...(applyTo === undefined ? [] : [{ root: applyTo, files: series.files }]),
  ]);
  return { otherPatches: others.filter((name) => !superseded.includes(name)) };
}
