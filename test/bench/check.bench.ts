// From an edit to the three answers of mlb check: first with an empty cache, and then as in an edit loop.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { importBuilt } from "../support/built.js";
import { timeMlb } from "./timing.js";

const { withScratchDirectory } = await importBuilt("host/files.js");

await withScratchDirectory(async (scratch: string) => {
  process.env.XDG_CACHE_HOME = join(scratch, "cache");
  const model = join(scratch, "model");
  await timeMlb("init", model, "--policy", "fair");
  const runs = [];
  for (let round = 0; round < 4; round++) {
    // It changes the C but no decision, so that all is translated and compiled again and the check succeeds.
    appendFileSync(join(model, "index.ts"), `export function edit${round}(): boolean {\n  return true;\n}\n`);
    runs.push(await timeMlb("check", "--model", model));
  }
  const [first, ...later] = runs;
  console.log(`with an empty cache: ${first}`);
  console.log(`after an edit: ${later.sort((a, b) => a.seconds - b.seconds)[1]}, the median of 3`);
});
