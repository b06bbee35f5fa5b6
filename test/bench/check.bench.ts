// From an edit to the three answers of mlb check: first with an empty cache, and then as in an edit loop.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_CLI, importBuilt } from "../support/built.js";
import { timeNode } from "./timing.js";

const { withScratchDirectory } = await importBuilt("host/files.js");

const timeMlb = (...args: string[]) => timeNode(BUILT_CLI, ...args);
const told = ({ seconds, cpuSeconds }) =>
  `${seconds.toFixed(1)} s, and ${cpuSeconds.toFixed(1)} s of CPU time`;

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
  console.log(`with an empty cache: ${told(first)}`);
  console.log(`after an edit: ${told(later.sort((a, b) => a.seconds - b.seconds)[1])}, the median of 3`);
});
