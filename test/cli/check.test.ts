import { expect, test } from "vitest";
import { mlb } from "../support/cli.js";
import { forTasks, policy } from "../support/one-file.js";
import { scratchDirectory } from "../support/scratch.js";

test("a model that does not translate is refused at its line, and nothing else is run", async () => {
  const { code, stdout } = await mlb("check", "--model", policy("decision.average = 0.5;"));
  expect(code).toBe(2);
  expect(stdout).toMatch(/^safe: {6}no - the model does not translate to C:\n {11}.*index.ts:5:\d+: /);
  expect(
    stdout
      .split("\n")
      .filter((line) => /^\S/.test(line))
      .slice(1),
  ).toEqual([
    "identical: not run - there is no translation to run",
    "better:    not run - there is no translation to run",
  ]);
});

test.each([
  ["fails a check", "while (interval.queues.length > 0) decision.average = 1;", "failed at index.ts:5"],
  ["breaks a rule", forTasks("swapTasks(decision, task, task);"), "action made at index.ts:5"],
])("a model that %s is not safe", async (_, body, place) => {
  const model = policy(body);
  const { code, stdout } = await mlb("check", "--model", model, "--json");
  const skipped = { answer: "not run", reason: "the model must be safe first" };
  expect([code, JSON.parse(stdout)]).toEqual([
    1,
    {
      model,
      safe: {
        answer: "no",
        reason: expect.stringContaining(place),
        trouble: "failed",
        command: expect.stringContaining("mlb verify --backend native --fuzz 10000 --model '"),
      },
      identical: skipped,
      better: skipped,
    },
  ]);
});

test.each([[[]], [["--watch"]]])("a folder without a model gets no verdict: %j", async (flags) => {
  expect(await mlb("check", "--model", scratchDirectory(), ...flags)).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("it has no index.ts; mlb init DIR makes one"),
  });
});

test("mlb init points at mlb check", async () => {
  expect((await mlb("init", scratchDirectory())).stdout).toContain("After an edit: mlb check --model '");
});
