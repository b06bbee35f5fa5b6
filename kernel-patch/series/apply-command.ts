import { resolve } from "node:path";
import { shellQuote } from "../../model/basics/safe-text.js";
import { COVER_LETTER } from "./cover-letter.js";
import { gitStateOf } from "./git-state.js";
import { needsKeepCr } from "./mail.js";
import type { TreeChange } from "./tree-change.js";

export interface ApplyCommand {
  /** For a shell in the tree. */
  readonly command: string;
  /** Why it is not git am. */
  readonly obstacle?: string;
}

/** The command that applies a change's patches, and no others that `out` holds. */
export async function applyCommand(
  kernel: string,
  change: TreeChange,
  out: string,
  otherPatches: readonly string[],
): Promise<ApplyCommand> {
  const { patches } = change;
  // git am stops at a cover letter.
  const pattern = patches.has(COVER_LETTER) ? "000[1-9]-*.patch" : "*.patch";
  const each = [...patches.keys()].filter((name) => name !== COVER_LETTER);
  const names = each.length > 1 && otherPatches.length === 0 ? [pattern] : each;
  const list = names.map((name) => `${shellQuote(resolve(out))}/${name}`).join(" ");
  const { folder, obstacle } = await gitStateOf(kernel, change);
  if (obstacle !== undefined) return { command: `cat ${list} | patch -p1`, obstacle };
  // git am takes paths from the top of the repository, wherever it is run.
  const directory = folder ? `--directory=${shellQuote(folder)} ` : "";
  return { command: `git am ${needsKeepCr(patches) ? "--keep-cr " : ""}${directory}${list}` };
}
