import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { makeDirectory, readText } from "../../host/files.js";
import { readSources, SHIPPED_CORE } from "./sources.js";

/** Compiles a copy of the model to JavaScript in the cache, and returns what its index.ts exports. */
export async function importCopy(directory: string): Promise<unknown> {
  // The C of the subset's functions is the translator's, so their JavaScript has to be ours too.
  const sources = readSources(directory).set("subset.ts", readText(join(SHIPPED_CORE, "subset.ts")));
  const entry = await cachedDirectory("models", [...sources].flat(), async (draft) => {
    const { ts } = await import("ts-morph");
    const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
    writeFileSync(join(draft, "package.json"), '{"type":"commonjs"}');
    for (const [name, text] of sources) {
      const path = join(draft, name.replace(/\.ts$/, ".js"));
      makeDirectory(dirname(path));
      writeFileSync(path, ts.transpileModule(text, { compilerOptions }).outputText);
    }
  });
  return createRequire(import.meta.url)(join(entry, "index.js"));
}
