// Synthetic machines of 16 tasks a CPU, and a step on each.
import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { importBuilt } from "../support/built.js";

const { cacheKey } = await importBuilt("host/cache.js");
const { KeptState } = await importBuilt("model/records/kept-state.js");
const { checkParams } = await importBuilt("model/records/params.js");
const { hostProcess } = await importBuilt("verify/differential/backends/native.js");
const { Comparison } = await importBuilt("verify/differential/comparison/comparison.js");
const { referenceOf } = await importBuilt("verify/differential/comparison/reference.js");
const { kitFor } = await importBuilt("verify/differential/trials/trial.js");
const { Dice } = await importBuilt("verify/differential/fuzz/dice.js");

export const STEPS = 25;
const PAPER = { variant: "repaired", inclinationPpm: 1, baselinePpm: 0, window: 1 };
const FAIR = { variant: "fair", inclinationPpm: 1, baselinePpm: 0 };

const PAPER_SCENARIOS = {
  "swaps: a quarter of the CPUs intensive": { listed: 1 / 4, predicted: 1 / 4, params: PAPER },
  "no partner: a search of half the CPUs": {
    listed: 1 / 2,
    predicted: 1 / 2,
    params: { ...PAPER, utilTolerancePercent: 0 },
  },
  "worst: no partner, and no cap on promotions": { params: { ...PAPER, utilTolerancePercent: 0 } },
};

const hungryIfFirstHalf = (dice, cpu: number, cpus: number) => ({
  traffic: dice.below(2e6) + (2 * cpu < cpus ? 2e7 : 0),
});

/** `task` gives what differs from the usual task. The later ones aim at each search that could be quadratic. */
export const SCENARIOS = {
  ...PAPER_SCENARIOS,
  "fair: one cache": {},
  "fair: caches of 16 CPUs, half of them hungry": { cache: 16, task: hungryIfFirstHalf },
  "fair: two caches, one hungry": { cache: 512, task: hungryIfFirstHalf },
  "fair: a cache for each CPU": { cache: 1, task: hungryIfFirstHalf },
  "fair: any weight and process": {
    cache: 16,
    task: (dice) => ({ weight: dice.between(1, 3000), tgid: dice.below(999) }),
  },
  "fair: every task bound to its core": {
    cache: 16,
    task: (_, cpu: number) => ({ allowed: `${cpu},${cpu ^ 1}` }),
  },
  "fair: every task on two CPUs": { task: (_, cpu: number) => ({ cpu: cpu & 1 }) },
  "fair: 4 bound threads a CPU": {
    cache: 16,
    perCpu: 4,
    task: (dice, cpu: number) => ({ allowed: `${cpu},${cpu ^ 1}`, tgid: dice.below(999) }),
  },
  "fair: half the caches idle, and every task bound to its core": {
    cache: 16,
    perCpu: 1,
    task: (_, cpu: number, cpus: number) =>
      2 * cpu < cpus ? { allowed: `${cpu},${cpu ^ 1}` } : { runtimeNs: 0 },
  },
};

function* trials(
  cpus: number,
  { listed = 0, predicted = 1, params = FAIR, cache = 0, perCpu = 16, task = () => ({}) },
) {
  const { schema, structs } = kitFor();
  const dice = new Dice(1, cpus);
  const queues = Array.from({ length: cache && cpus }, (_, cpu) => ({
    cpu,
    llcId: cpu - (cpu % cache),
    coreId: cpu & ~1,
  }));
  for (let position = 1; position <= STEPS; position++) {
    const tasks = Array.from({ length: perCpu * cpus }, (_, pid) => {
      const cpu = Math.floor(pid / perCpu);
      return {
        pid,
        cpu,
        runtimeNs: dice.between(2.4e8, 2.6e8),
        traffic: dice.below(2e7),
        ...task(dice, cpu, cpus),
      };
    });
    const counts = { durationNs: 4e9, bufferFull: 1e5 * Math.floor(predicted * cpus) ** 2, traffic: 1e11 };
    const state = { ...structs.state(), intensive: dice.order(cpus).slice(0, listed * cpus) };
    const interval = new KeptState(schema).advance({ ...counts, cpus: `0-${cpus - 1}`, queues, tasks });
    yield {
      params: checkParams(params),
      state,
      interval,
      decision: structs.decision(),
      origin: { position, domain: 0, run: position },
    };
  }
}

/** Of the last 15 steps, when the caches and the JIT have settled. */
export const median = (times: number[]) => times.slice(-15).sort((a, b) => a - b)[7];

/** The flags that link a timer around mlb_balance(). The cache knows a build by its flags, so they tell its text. */
export function timerFlags(name: string) {
  const path = fileURLToPath(new URL(name, import.meta.url));
  return ["-O2", "-I.", "-Wl,--wrap=mlb_balance", `-DTIMER_${cacheKey([readFileSync(path, "utf8")])}`, path];
}

/** Compares the steps, with a program that writes a line of times for each. */
export async function timeSteps({ program, subject, core, timesPath }, cpus: number, scenario: object) {
  const backend = hostProcess(program, "", { STEP_TIMES: timesPath });
  const harness = await backend.start();
  const comparison = new Comparison(referenceOf({ core }, subject), harness, backend);
  const failure = await comparison
    .run({ trials: () => [trials(cpus, scenario)] })
    .finally(() => harness.stop());
  if (failure) throw new Error(failure.fault.message);
  const lines = readFileSync(timesPath, "utf8").trim().split("\n");
  rmSync(timesPath);
  return { rows: lines.map((line) => line.split(" ").map(Number)), tally: comparison.tally };
}
