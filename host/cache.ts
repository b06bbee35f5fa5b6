import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { withScratchDirectory } from "./files.js";

export function cachePath(...parts: string[]): string {
  const configured = process.env.XDG_CACHE_HOME ?? "";
  return join(isAbsolute(configured) ? configured : join(homedir(), ".cache"), "mlb", ...parts);
}

export function cacheKey(inputs: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  return hash.digest("hex").slice(0, 20);
}

/**
 * The cache folder for these inputs, made by `build` if it is not there. `build` fills a draft
 * that is renamed when it succeeds, so an entry is whole or absent, also when runs overlap.
 */
export async function cachedDirectory(
  kind: string,
  inputs: readonly (string | Uint8Array)[],
  build: (draft: string) => Promise<void>,
): Promise<string> {
  const entry = cachePath(kind, cacheKey(inputs));
  if (existsSync(entry)) return entry;
  await withScratchDirectory(async (scratch) => {
    const draft = join(scratch, "draft");
    mkdirSync(draft);
    await build(draft);
    try {
      renameSync(draft, entry);
    } catch (error) {
      if (!existsSync(entry)) throw error;
    }
  }, cachePath(kind));
  return entry;
}
