// V8 takes longer to compile TypeScript's 9 MB of JavaScript than the translator takes over a small policy.
// Node 22 can keep compiled code by itself, but Node 20 cannot.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname, join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { cachedDirectory, findCached } from "../../host/cache.js";

const KIND = "compiler";
const FILE = "code.bin";

/** Loads ts-morph's TypeScript from V8's cached code, runs `work`, and caches what V8 has compiled by then. */
export async function withCachedCompiler<Result>(work: () => Promise<Result>): Promise<Result> {
  const fromTsMorph = createRequire(createRequire(import.meta.url).resolve("ts-morph"));
  const path = join(dirname(fromTsMorph.resolve("@ts-morph/common")), "typescript.js");
  const file = statSync(path, { throwIfNoEntry: false });
  if (file === undefined || path in fromTsMorph.cache) return work();

  // V8 turns down code from another version or other flags, but compares only the length of the source.
  const inputs = [path, `${file.size} ${file.mtimeMs}`, process.version, `${cachedDataVersionTag()}`];
  const entry = findCached(KIND, inputs);
  const script = new Script(Module.wrap(readFileSync(path, "utf8")), {
    filename: path,
    cachedData: entry === undefined ? undefined : readFileSync(join(entry, FILE)),
  });
  const module = Object.assign(new Module(path), { filename: path, loaded: true });
  script.runInThisContext()(module.exports, createRequire(path), module, path, dirname(path));
  fromTsMorph.cache[path] = module;

  const result = await work();
  if (entry === undefined)
    await cachedDirectory(KIND, inputs, async (draft) =>
      writeFileSync(join(draft, FILE), script.createCachedData()),
    );
  return result;
}
