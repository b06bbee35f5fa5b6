// What a copy was made from, which an upgrade needs in order to tell the user's changes from the release's.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../../host/files.js";
import { formatOrigin, ORIGIN_FILE } from "./origin.js";
import { checksumOfSources, listSources, plainText, type Sources } from "./sources.js";

/** A model is never read from a folder whose name starts with a dot. */
export const BASE_FOLDER = ".mlb-base";
/** It keeps editors and formatters from taking the files for code. */
const SUFFIX = ".txt";

function keptNames(directory: string): string[] {
  const folder = join(directory, BASE_FOLDER);
  const paths = existsSync(folder) ? listSources(folder, /\.ts\.txt$/) : [];
  return paths.map((path) => path.slice(0, -SUFFIX.length));
}

export function basePath(name: string): string {
  return join(BASE_FOLDER, name + SUFFIX);
}

/** Empty if the copy keeps none. */
export function readBase(directory: string): Sources {
  return new Map(
    keptNames(directory).map((name) => [name, plainText(readText(join(directory, basePath(name))))]),
  );
}

/** The writes and deletions that record a copy as made from `base`. */
export function recordOfBase(directory: string, base: Sources, policy?: string): Map<string, Buffer | null> {
  return new Map([
    ...keptNames(directory).map((name): [string, null] => [basePath(name), null]),
    ...[...base].map(([name, text]): [string, Buffer] => [basePath(name), Buffer.from(text)]),
    [ORIGIN_FILE, Buffer.from(formatOrigin(checksumOfSources(base), policy))],
  ]);
}
