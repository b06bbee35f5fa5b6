// The verdicts of `judge` against the shipped default, for the edit loop: the same seeds, but only the candidate's runs are new.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { cachedDirectory, cacheKey, findCached } from "../../host/cache.js";
import { CODE_ROOT } from "../../host/package-files.js";
import { seedsOf } from "../../model/simulator/compare.js";
import type { SimulationResult } from "../../model/simulator/result.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { type BriefJudgement, briefJudgementOf, type JudgeOptions } from "./judge.js";
import { naming, type Run, roundOf, runOf } from "./runs.js";
import { baselineOn, candidateOn } from "./sides.js";

const CACHE_KIND = "baselines";

/** The runs of one seed that no edit of a copy can change. */
interface Reference {
  readonly baseline: Run;
  readonly cfs: SimulationResult;
}

/** Of all that makes a run. Another Node may round its mathematics otherwise. */
function checksumOfSimulator(): string {
  const files = ["model", "explore/compare"].flatMap((folder) =>
    readdirSync(join(CODE_ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) =>
      join(CODE_ROOT, folder, name),
    ),
  );
  const code = files.filter((path) => /\.[jt]s$/.test(path)).sort();
  return cacheKey([process.version, process.arch, ...code.map((path) => readFileSync(path))]);
}

async function referencesFor(
  scenario: Scenario,
  seeds: readonly number[],
  simulator: string,
): Promise<Reference[]> {
  const side = baselineOn(scenario);
  const inputs = [simulator, JSON.stringify([side.scenario, seeds])];
  const entry = findCached(CACHE_KIND, inputs);
  if (entry !== undefined) return deserialize(readFileSync(join(entry, "runs"))) as Reference[];
  const references = seeds.map((seed) => ({
    baseline: runOf(side, "mlb", seed),
    cfs: runOf(side, "cfs", seed).result,
  }));
  await cachedDirectory(CACHE_KIND, inputs, async (draft) =>
    writeFileSync(join(draft, "runs"), serialize(references)),
  );
  return references;
}

export async function quickJudge(
  scenarios: readonly Scenario[],
  { candidate, onProgress, ...seeding }: Omit<JudgeOptions, "baseline">,
): Promise<BriefJudgement[]> {
  const [seeds, simulator] = [seedsOf(seeding), checksumOfSimulator()];
  const judgements: BriefJudgement[] = [];
  for (const scenario of scenarios) {
    onProgress?.(judgements.length / scenarios.length, scenario.name);
    const side = naming(scenario.name, () => candidateOn(scenario, candidate));
    const references = await referencesFor(scenario, seeds, simulator);
    const rounds = references.map(({ baseline, cfs }) => {
      const run = naming(`${scenario.name}, seed ${cfs.seed}`, () => runOf(side, "mlb", cfs.seed));
      return roundOf(run, baseline, cfs);
    });
    judgements.push(briefJudgementOf({ scenario, rounds }));
  }
  return judgements;
}
