// Merges one file, and finds the conflicts that a merge has marked.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readText, withScratchDirectory } from "../../host/files.js";
import { run } from "../../host/run.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { Sources } from "./sources.js";

const LABELS = ["your copy", "as it was copied", "as mlb ships it"];
const MARKER = new RegExp(`^(\ufeff?<{7} ${LABELS[0]}|>{7} ${LABELS[2]})\r?$`);

/** The texts are bytes, as Latin-1. `path` is for an error. */
export function mergeText(
  path: string,
  texts: readonly [own: string, base: string, shipped: string],
): Promise<{ text: string; isClean: boolean }> {
  return withScratchDirectory(async (cwd) => {
    const names = ["own", "base", "shipped"];
    for (const [index, text] of texts.entries()) writeFileSync(join(cwd, names[index]), text, "latin1");
    const labels = LABELS.flatMap((label) => ["-L", label]);
    // The exit code counts the conflicts, up to 127.
    const { code, stderr } = await run("git", ["merge-file", "--diff3", ...labels, ...names], { cwd });
    if (code === null || code > 127)
      throw new InputError(printable(`${path}: git cannot merge it: ${stderr.trim()}; nothing was written`));
    return { text: readText(join(cwd, names[0]), "latin1"), isClean: code === 0 };
  });
}

/** The translator would miss those in a file that nothing imports any more. */
export function refuseConflicts(directory: string, sources: Sources): void {
  const places = [...sources].flatMap(([name, text]) => {
    const line = text.split("\n").findIndex((each) => MARKER.test(each)) + 1;
    return line === 0 ? [] : [printable(`${join(directory, name)}:${line}`)];
  });
  if (places.length === 0) return;
  throw new InputError(
    `mlb init --upgrade marked conflicts that are still there. Keep what you want of each, and delete the markers:\n${places.join("\n")}`,
  );
}
