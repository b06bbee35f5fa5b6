// A translation of the shipped core with nothing cached: a new process that loads the compiler.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { SHIPPED_CORE } from "../../kernel-patch/model-copy/sources.js";
import { BUILT } from "../support/built.js";

const RUNS = 7;
const SCRIPT = `
const { translate } = await import(process.argv[1]);
const { optionsFor } = await import(new URL("../model-copy/translation.js", process.argv[1]));
const loaded = performance.now();
translate(optionsFor(process.argv[2]));
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ loaded, done: performance.now(), cpu: (user + system) / 1000 }));`;

const translator = pathToFileURL(join(BUILT, "kernel-patch/translator/translate.js")).href;
const runs: Record<string, number>[] = Array.from({ length: RUNS }, () =>
  JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", SCRIPT, translator, SHIPPED_CORE], {
      encoding: "utf8",
    }),
  ),
);
const median = (key: string) =>
  (runs.map((run) => run[key]).sort((a, b) => a - b)[RUNS >> 1] / 1000).toFixed(2);

console.log(
  `cold translation, median of ${RUNS}: ${median("done")} s, of which ${median("loaded")} s to start and load`,
);
console.log(`CPU time: ${median("cpu")} s`);
