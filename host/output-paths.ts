import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../model/basics/errors.js";
import { fileError } from "./files.js";

/** The same for all names of one file. Nothing for a device or a pipe, which loses nothing by a write. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

function checkWritable(path: string): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error("it is a folder");
    accessSync(stats === undefined || stats.isFile() ? dirname(path) : path, constants.W_OK);
  } catch (error) {
    throw fileError(path, "write", error);
  }
}

/** Refuses, before any long work, an output that cannot be written or would replace an input or another. */
export function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
  whenTaken = "is named twice, and writing it would destroy the other; choose another file",
): void {
  const taken = new Set(inputs.flatMap((path) => (path && existsSync(path) ? [identityOf(path)] : [])));
  for (const path of outputs.filter((output) => output !== undefined)) {
    checkWritable(path);
    const identity = identityOf(path);
    if (identity !== undefined && taken.has(identity)) throw new InputError(`${path}: ${whenTaken}`);
    taken.add(identity);
  }
}
