// The translated C, as the tree keeps it.
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { fileError } from "../../host/files.js";
import type { Translation } from "../translator/layout.js";
import { filesOfSource } from "../translator/parts.js";
import { BYTES, type KernelTree } from "../tree/kernel-tree.js";
import { CORE_FOLDER, CORE_HEADER, CORE_SOURCE } from "./plan.js";

export function isCoreFile(path: string): boolean {
  return (
    path === CORE_SOURCE ||
    path === CORE_HEADER ||
    (posix.dirname(path) === CORE_FOLDER && /^\w+\.c$/.test(posix.basename(path)))
  );
}

/** The parts of the core that a tree has, which no stamp may list. */
export function corePathsIn(tree: KernelTree): string[] {
  if (!tree.has(CORE_FOLDER)) return [];
  try {
    return readdirSync(join(tree.root, CORE_FOLDER))
      .map((name) => `${CORE_FOLDER}/${name}`)
      .filter(isCoreFile)
      .sort();
  } catch (error) {
    throw fileError(tree.nameOf(CORE_FOLDER), "list", error);
  }
}

/** Their bytes, by their paths in a tree. */
export function coreFiles({ source, header }: Translation): Map<string, string> {
  const { dir, base } = posix.parse(CORE_SOURCE);
  const files = [...filesOfSource(source, base), [posix.basename(CORE_HEADER), header]];
  return new Map(files.map(([name, text]) => [`${dir}/${name}`, Buffer.from(text).toString(BYTES)]));
}
