// The model's TypeScript, which the tree keeps beside the C that came from it.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../../host/files.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { Model } from "../model-copy/load.js";
import { listSources, readSources, SHIPPED_CORE } from "../model-copy/sources.js";
import { BYTES, type KernelTree } from "../tree/kernel-tree.js";
import { MODEL_FOLDER, STAMP_FILE } from "./plan.js";

export function isModelFile(path: string): boolean {
  return path.startsWith(`${MODEL_FOLDER}/`) && path.endsWith(".ts");
}

function whyNoPatchHolds(name: string, text: string): string | undefined {
  if (printable(name) !== name) return "its name has a control character; rename it";
  // git refuses the name that Windows would take for .git.
  if (/(^|[/\\])(git~1|\.git)[ .]*[/\\:]/i.test(name)) return "git refuses its name; rename it";
  return text.includes("\0") ? "it has a NUL byte; save it as UTF-8 text" : undefined;
}

/** The bytes of a model's files, by their paths in a tree. */
export function modelFiles({ directory = SHIPPED_CORE }: Model): Map<string, string> {
  return new Map(
    [...readSources(directory, BYTES)].map(([name, text]) => {
      const fault = whyNoPatchHolds(name, text);
      if (fault === undefined) return [`${MODEL_FOLDER}/${name}`, text];
      throw new InputError(printable(`${join(directory, name)}: a patch cannot hold this file: ${fault}`));
    }),
  );
}

/** All that `--model` would read there, whoever wrote it. */
export function modelPathsIn(tree: KernelTree): string[] {
  if (!tree.has(MODEL_FOLDER)) return [];
  try {
    return listSources(join(tree.root, MODEL_FOLDER)).map((name) => `${MODEL_FOLDER}/${name}`);
  } catch (error) {
    throw fileError(tree.nameOf(MODEL_FOLDER), "list", error);
  }
}

/** Whether a folder is where a patched tree keeps its model. */
export function isModelOfSomeTree(directory: string): boolean {
  const path = existsSync(directory) ? realpathSync(directory) : "";
  return (
    path.endsWith(`/${MODEL_FOLDER}`) && existsSync(join(path.slice(0, -MODEL_FOLDER.length), STAMP_FILE))
  );
}

/** Whether the model was read from this tree, and so is no copy of what the tree holds. */
export function isModelOf(tree: KernelTree, { directory }: Model): boolean {
  if (directory === undefined || !tree.has(MODEL_FOLDER)) return false;
  return realpathSync(directory) === realpathSync(join(tree.root, MODEL_FOLDER));
}
