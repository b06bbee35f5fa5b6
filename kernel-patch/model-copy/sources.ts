import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { cacheKey } from "../../host/cache.js";
import { readText } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import { InputError } from "../../model/basics/errors.js";

export const SHIPPED_CORE: string = packageFile("model", "core");
/** It lies in the shipped core, but is derived from the model and no part of it. */
export const SCHEMA_FILE = "schema.generated.ts";

/** Texts, by relative path. */
export type Sources = ReadonlyMap<string, string>;

export function checksumOfSources(sources: Sources): string {
  return cacheKey([...sources].flat());
}

/** In the order of `listSources`, on which a checksum depends. */
export function inOrder(sources: Sources): Sources {
  const key = (path: string): string => path.replaceAll("/", "\0");
  return new Map([...sources].sort(([a], [b]) => (key(a) < key(b) ? -1 : 1)));
}

/** Without what an editor or git may have done to a whole file, which is no edit. */
export function plainText(text: string): string {
  return text.replace(/^\ufeff/, "").replaceAll("\r\n", "\n");
}

/** The relative paths of the TypeScript in a folder, in a fixed order. */
export function listSources(directory: string, pattern = /(?<!\.d)\.ts$/, subfolder = ""): string[] {
  return readdirSync(join(directory, subfolder), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules" && name !== SCHEMA_FILE)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(subfolder, entry.name);
      if (entry.isDirectory()) return listSources(directory, pattern, path);
      return pattern.test(path) ? [path] : [];
    });
}

/** The TypeScript of a model's folder, by relative path. */
export function readSources(directory: string, encoding?: BufferEncoding): Map<string, string> {
  if (!existsSync(join(directory, "index.ts"))) {
    throw new InputError(
      `${directory}: not a copy of the model, for it has no index.ts; mlb init DIR makes one`,
    );
  }
  return new Map(listSources(directory).map((path) => [path, readText(join(directory, path), encoding)]));
}
