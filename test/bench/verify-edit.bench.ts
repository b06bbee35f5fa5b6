// From an edit of the model to a verdict on the shipped traces, with caches that are warm but for that edit.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { importBuilt } from "../support/built.js";
import { timeMlb } from "./timing.js";

const { withScratchDirectory } = await importBuilt("host/files.js");

await withScratchDirectory(async (model: string) => {
  await timeMlb("init", model);
  const path = join(model, "paper/veto.ts");
  const original = readFileSync(path, "utf8");
  for (const backend of ["native", "module"]) {
    const runs = [];
    for (let round = 0; round < 4; round++) {
      // A number that no earlier run has used, so that nothing of this edit is in the cache.
      writeFileSync(path, original.replace("toTasks + 1", `toTasks + ${Date.now() % 1e9}`));
      runs.push(await timeMlb("verify", "--backend", backend, "--no-kvm", "--model", model));
    }
    const [, median] = runs.slice(1).sort((a, b) => a.seconds - b.seconds);
    console.log(`${backend}: ${median}, the median of 3`);
  }
});
