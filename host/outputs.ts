import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../model/basics/errors.js";
import { checkOutputPath } from "./output-paths.js";

/** The same for all names of one file. Nothing for a device or a pipe, which loses nothing by a write. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any long work, an output that cannot be written or would replace an input or another. */
export function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
): void {
  const taken = new Set(inputs.flatMap((path) => (path && existsSync(path) ? [identityOf(path)] : [])));
  for (const path of outputs.filter((output) => output !== undefined)) {
    checkOutputPath(path);
    const identity = identityOf(path);
    if (identity !== undefined && taken.has(identity))
      throw new InputError(
        `${path}: is named twice, and writing it would destroy the other; choose another file`,
      );
    taken.add(identity);
  }
}
