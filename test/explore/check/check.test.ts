import { afterEach, expect, test, vi } from "vitest";
import { exitCodeFor } from "../../../cli/check/report.js";
import { checkModel } from "../../../explore/check/check.js";
import { answerFrom, isBetter, isIdentical } from "../../../explore/check/stages.js";
import { resolveScenarios } from "../../../explore/scenarios/scenario-file.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { policy } from "../../support/one-file.js";
import { scratchDirectory } from "../../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

const IDLE = "decision.average = 12345;";

test("a policy that does nothing is safe and identical, and worse where the default gains", async () => {
  const told = [];
  const answers = await checkModel(policy(IDLE), {
    scenarios: ["suite-underload", "suite-bad-start"],
    onAnswer: (question, { answer }) => told.push(`${question}: ${answer}`),
  });
  expect(told).toEqual(["safe: yes", "identical: yes", "better: no"]);
  expect(answers.better.reason).toContain("worse in suite-bad-start (slower)");
  expect(answers.better.command).toMatch(/^mlb compare suite-bad-start --model '/);
  expect(exitCodeFor(answers)).toBe(1);
});

test("without a compiler, the other two questions are still answered", async () => {
  vi.stubEnv("PATH", scratchDirectory());
  const answers = await checkModel(policy("decision.average = 54321;"), { scenarios: ["suite-underload"] });
  expect(answers).toMatchObject({
    safe: { answer: "yes" },
    identical: { answer: "unclear", reason: expect.stringContaining("gcc is not installed") },
    better: { scenarios: [{ verdict: "same" }] },
  });
  expect(exitCodeFor(answers)).toBe(3);
});

test("C that decides otherwise is not identical", async () => {
  const model = await loadModel(policy(IDLE));
  const translation = await model.translation();
  const wrong = { ...translation, source: translation.source.replace("12345", "12346") };
  expect(await isIdentical({ ...model, directory: "mine", translation: async () => wrong })).toEqual({
    answer: "no",
    reason: "in fuzzed step 1, the C and the model differ (decision.average)",
    trouble: "failed",
    command: "mlb verify --backend native --fuzz 10000 --model mine",
  });
});

test("a check that fails in the suite is named with its scenario, seed and line", async () => {
  const model = await loadModel(policy("while (interval.queues.length > 0) decision.average = 1;"));
  expect(await isBetter(model, await resolveScenarios(["suite-underload"]))).toMatchObject({
    answer: "no",
    reason: expect.stringMatching(/^suite-underload, seed 1: at .* the model failed at index.ts:5: /),
    trouble: "failed",
  });
});

test.each([
  ["better same unclear", "yes", undefined, "mlb compare --model mine"],
  ["same unclear", "unclear", undefined, "mlb compare --seeds 20 --model mine"],
  ["same same", "no", undefined, undefined],
  ["better better worse", "no", "failed", "mlb compare s2 --model mine"],
  ["worse worse worse worse", "no", "failed", "mlb compare s3 s2 s1 --model mine"],
])("scenarios that are %s make the answer %s", (verdicts, ...expected) => {
  const scenarios = verdicts
    .split(" ")
    .map((verdict, index) => ({ scenario: `s${index}`, verdict, changed: true, gain: { mean: -index } }));
  const { answer, trouble, command } = answerFrom({ directory: "mine" }, scenarios);
  expect([answer, trouble, command]).toEqual(expected);
});
