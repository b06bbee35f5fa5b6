// One step of the C (gcc -O2) and of the model, on synthetic machines of 16 tasks a CPU. The two are
// compared as they are timed. Each figure is the median of the last 15 of 25 different intervals.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importBuilt } from "../support/built.js";

const { withScratchDirectory } = await importBuilt("host/files.js");
const { loadModel, withWatch } = await importBuilt("kernel-patch/model-copy/load.js");
const { KeptState } = await importBuilt("model/records/kept-state.js");
const { checkParams } = await importBuilt("model/records/params.js");
const { subjectOf } = await importBuilt("verify/differential/backends/backend.js");
const { hostProcess } = await importBuilt("verify/differential/backends/native.js");
const { buildNative } = await importBuilt("verify/differential/backends/native-build.js");
const { Comparison } = await importBuilt("verify/differential/comparison/comparison.js");
const { referenceOf } = await importBuilt("verify/differential/comparison/reference.js");
const { kitFor } = await importBuilt("verify/differential/trials/trial.js");
const { Dice } = await importBuilt("verify/differential/fuzz/dice.js");

const STEPS = 25;
const SCENARIOS = {
  "swaps: a quarter of the CPUs intensive": { listed: 1 / 4, predicted: 1 / 4, utilTolerancePercent: 25 },
  "no partner: a search of half the CPUs": { listed: 1 / 2, predicted: 1 / 2, utilTolerancePercent: 0 },
  "worst: no partner, and no cap on promotions": { listed: 0, predicted: 1, utilTolerancePercent: 0 },
};

function* trials(cpus: number, { listed, predicted, utilTolerancePercent }) {
  const { schema, structs } = kitFor();
  const dice = new Dice(1, cpus);
  const params = checkParams({ inclinationPpm: 1, baselinePpm: 0, window: 1, utilTolerancePercent });
  for (let position = 1; position <= STEPS; position++) {
    const tasks = Array.from({ length: 16 * cpus }, (_, pid) => {
      return { pid, cpu: pid >> 4, runtimeNs: dice.between(2.4e8, 2.6e8), traffic: dice.below(2e7) };
    });
    const counts = { durationNs: 4e9, bufferFull: Math.floor(predicted * cpus) ** 2, traffic: 1e6 };
    const state = { window: [], intensive: dice.order(cpus).slice(0, listed * cpus) };
    const interval = new KeptState(schema).advance({ ...counts, cpus: `0-${cpus - 1}`, tasks });
    yield {
      params,
      state,
      interval,
      decision: structs.decision(),
      origin: { position, domain: 0, run: position },
    };
  }
}

const median = (times: number[]) => times.slice(-15).sort((a, b) => a - b)[7];
const model = await withWatch(await loadModel());
const subject = subjectOf(await model.translation());
const timer = fileURLToPath(new URL("step-timer.c", import.meta.url));
const program = await buildNative(subject, ["-O2", "-Wl,--wrap=mlb_balance", timer]);

async function measure(cpus: number, scenario: object, timesPath: string) {
  const times: number[] = [];
  const balance = (...args: unknown[]) => {
    const start = performance.now();
    model.core.balance(...args);
    times.push(performance.now() - start);
  };
  const reference = referenceOf({ core: { ...model.core, balance } }, subject);
  const backend = hostProcess(program, "", { STEP_TIMES: timesPath });
  const harness = await backend.start();
  const comparison = new Comparison(reference, harness, backend);
  const failure = await comparison
    .run({ trials: () => [trials(cpus, scenario)] })
    .finally(() => harness.stop());
  if (failure) throw new Error(failure.fault.message);
  const c = median(readFileSync(timesPath, "utf8").trim().split("\n").map(Number));
  rmSync(timesPath);
  const { swap, promote } = comparison.tally.actions;
  return { c, model: median(times), actions: `${swap / STEPS} swaps, ${promote / STEPS} promotions` };
}

await withScratchDirectory(async (directory: string) => {
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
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
