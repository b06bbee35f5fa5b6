import { readdirSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { judge } from "../../../explore/compare/judge.js";
import { quickJudge } from "../../../explore/compare/quick-judge.js";
import { resolveScenarios } from "../../../explore/scenarios/scenario-file.js";
import { cachePath } from "../../../host/cache.js";
import { varyScenario } from "../../../model/simulator/scenario.js";
import { scratchDirectory } from "../../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

test("its verdicts and gains are those of judge, with the baseline's runs fresh or cached", async () => {
  vi.stubEnv("XDG_CACHE_HOME", scratchDirectory());
  const suite = await resolveScenarios(["suite-bad-start", "suite-underload"]);
  const verdicts = new Set();
  for (const [options, durationSeconds] of [
    [{ candidate: { params: { variant: "listing" } } }, 12],
    [{ candidate: {} }, 12],
    [{ candidate: {}, seed: 7 }, 12],
    [{ candidate: {} }, 6],
  ]) {
    const scenarios = suite.map((scenario) => varyScenario(scenario, { durationSeconds }));
    const brief = await quickJudge(scenarios, options);
    expect(judge(scenarios, options).scenarios).toMatchObject(brief);
    for (const { verdict } of brief) verdicts.add(verdict);
  }
  expect(verdicts).toEqual(new Set(["worse", "same"]));
  // Only the second candidate could use the runs of the first.
  expect(readdirSync(cachePath("baselines"))).toHaveLength(3 * suite.length);
});
