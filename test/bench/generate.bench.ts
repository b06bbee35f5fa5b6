// The wall time of mlb generate on an unpacked tree, with an empty cache and with a warm one.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { withScratchDirectory } from "../../host/files.js";
import { BUILT_CLI } from "../support/built.js";
import { debianTree } from "../support/kernel-trees.js";

const tree = await debianTree("6.12");
await withScratchDirectory(async (scratch) => {
  for (const [label, cacheOf] of [
    ["empty cache", (run) => `cold${run}`],
    ["warm cache", () => "cold0"],
  ]) {
    const seconds = [0, 1, 2, 3, 4].map((run) => {
      const started = performance.now();
      execFileSync(
        process.execPath,
        [BUILT_CLI, "generate", "--kernel", tree, "--out", join(scratch, "out")],
        {
          env: { ...process.env, XDG_CACHE_HOME: join(scratch, cacheOf(run)) },
          stdio: "pipe",
        },
      );
      return (performance.now() - started) / 1000;
    });
    console.log(`${label}: ${seconds.sort((a, b) => a - b)[2].toFixed(2)} s, the median of 5`);
  }
});
