// One step of the C (gcc -O2) and of the model, on synthetic machines of 16 tasks a CPU. The two are
// compared as they are timed. Each figure is the median of the last 15 of 25 different intervals.
// Usage: npm run bench -- step [PART OF A NAME]
import { join } from "node:path";
import { importBuilt } from "../support/built.js";
import { median, SCENARIOS, STEPS, timerFlags, timeSteps } from "./steps.js";

const { withScratchDirectory } = await importBuilt("host/files.js");
const { loadModel, withWatch } = await importBuilt("kernel-patch/model-copy/load.js");
const { subjectOf } = await importBuilt("verify/differential/backends/backend.js");
const { buildNative } = await importBuilt("verify/differential/backends/native-build.js");

const model = await withWatch(await loadModel());
const subject = subjectOf(await model.translation());
const program = await buildNative(subject, timerFlags("step-timer.c"));

async function measure(cpus: number, scenario: object, timesPath: string) {
  const times: number[] = [];
  const balance = (...args: unknown[]) => {
    const start = performance.now();
    model.core.balance(...args);
    times.push(performance.now() - start);
  };
  const { rows, tally } = await timeSteps(
    { program, subject, core: { ...model.core, balance }, timesPath },
    cpus,
    scenario,
  );
  const c = median(rows.flat());
  const { swap, promote } = tally.actions;
  return { c, model: median(times), actions: `${swap / STEPS} swaps, ${promote / STEPS} promotions` };
}

await withScratchDirectory(async (directory: string) => {
  for (const [name, scenario] of Object.entries(SCENARIOS).filter(([each]) =>
    each.includes(process.argv[2] ?? ""),
  )) {
    const at = (cpus: number) => measure(cpus, scenario, join(directory, "times"));
    const [largest, large, small, medium] = [await at(4090), await at(1024), await at(102), await at(409)];
    console.log(`${name} (a step on 1,024 CPUs: ${large.actions})`);
    for (const side of ["c", "model"]) {
      const growth = (from, to) => `${(to[side] / from[side]).toFixed(1)}x`;
      const tenfold = `102 to 1,024 CPUs ${growth(small, large)}, 409 to 4,090 ${growth(medium, largest)}`;
      console.log(`  ${side.padEnd(5)} ${large[side].toFixed(3)} ms on 1,024 CPUs; ${tenfold}`);
    }
  }
});
