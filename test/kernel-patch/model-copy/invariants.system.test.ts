import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { initModel } from "../../../kernel-patch/model-copy/init.js";
import { loadInvariants } from "../../../kernel-patch/model-copy/invariants.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { readSources } from "../../../kernel-patch/model-copy/sources.js";
import { folderWith, verifyJson } from "../../support/cores.js";
import { firstReleaseCopy, secondReleaseCopy } from "../../support/policies.js";
import { scratchDirectory } from "../../support/scratch.js";

const read = (path: string) => readFileSync(packageFile(path), "utf8");
const native = (model: string, ...args: string[]) =>
  verifyJson("--backend", "native", "--model", model, "--fuzz", "2000", ...args);

const IMPORTS =
  'import { at, type Decision, intensityOf, type Step, type Task, type Trade } from "./policy.js";\n';
const blank = (invariants?: string) =>
  folderWith({
    "index.ts": read("templates/policies/blank/index.ts"),
    ...(invariants && { "invariants.ts": IMPORTS + invariants }),
  });

test("the example in the docs holds of the blank policy, and changes nothing in its C", async () => {
  const [, example] = /```ts\n(.*?)```/s.exec(read("docs/fuzzing.md"));
  const model = folderWith({
    "index.ts": read("templates/policies/blank/index.ts"),
    "invariants.ts": example,
  });
  expect((await native(model, "--invariants")).json).toMatchObject({ result: "identical", neverReached: [] });
  const [stating, plain] = await Promise.all(
    [model, blank()].map(async (each) => (await loadModel(each)).translation()),
  );
  expect([stating.header, stating.source]).toEqual([plain.header, plain.source]);
});

test.each([
  [
    `/** A swap sends the quieter task. */
export function f(trade: Trade): boolean {
  return trade.received !== null && intensityOf(trade.sent) < intensityOf(trade.received);
}`,
    /with the action made at index\.ts:\d+: a swap sends the quieter task$/,
  ],
  [
    "export function staysPut(decision: Decision): boolean { return decision.actions.length === 0; }",
    /: staysPut$/,
  ],
  [
    "/** It is so. */\nexport function f(step: Step): boolean { return at(step.decision.actions, 0).pid >= 0; }",
    /it is so \(.*invariants\.ts:3.*no item 0/,
  ],
])("a broken invariant fails only when it is asked for: %#", async (text, message) => {
  const model = blank(text);
  expect((await native(model)).json.result).toBe("identical");
  const { code, json } = await native(model, "--invariants");
  expect(code).toBe(1);
  expect(json.finding).toMatchObject({ kind: "invariant", reproducer: { reproduces: true, intervals: 1 } });
  expect(json.finding.message).toMatch(message);
});

test.each([
  [
    "export function f(task: Task): boolean { return task.pid > 0; }",
    /invariants\.ts:2:\d+: an invariant returns a boolean, and takes only/,
  ],
  [
    "export function f(trade: Trade): boolean { return trade.sent.nice > 0; }",
    /invariants\.ts:2:\d+: Task\.nice does not exist/,
  ],
  [
    "export function f(trade: Trade): boolean { trade.sent.moved = true; return true; }",
    /invariants\.ts:2:\d+: .* write Task\.moved/,
  ],
  ["export function f(): boolean { return process.pid > 0; }", /invariants\.ts:2:\d+: .*process/],
  ["// Nothing yet.", /invariants\.ts:1:1: .*no-entry-point/],
])("bad invariants are refused: %#", async (text, message) => {
  await expect(loadInvariants(await loadModel(blank(text)))).rejects.toThrow(message);
});

test("a model that states none is held to safety alone", async () => {
  const model = folderWith({ "index.ts": read("test/fixtures/policies/distributed-intensity.ts.txt") });
  const { json } = await native(model, "--invariants");
  expect(json.result).toBe("identical");
  expect(json.swaps).toBeGreaterThan(100);
});

test.each([
  ["paper", "queue.taskCount === 1", "queue.taskCount === 0", "a sole owner is never moved"],
  ["fair", /(?<=\.capacity) === \w+\.capacity/g, " > 0", "CPUs of equal capacity"],
])("a copy of %s alone has its invariants", async (policy, from, to, statement) => {
  const model = scratchDirectory();
  initModel(model, { policy });
  expect((await native(model, "--invariants")).json.result).toBe("identical");
  for (const [file, text] of readSources(model))
    if (file !== "invariants.ts") writeFileSync(join(model, file), text.replace(from, to));
  expect((await native(model, "--invariants", "--no-shrink")).json.finding.message).toContain(statement);
});

const SOLE_OWNERS = ["tasks.ts", "queue.taskCount === 1", "queue.taskCount === 0"];

test.each([
  [() => firstReleaseCopy(SOLE_OWNERS), "a sole owner is never moved"],
  [() => secondReleaseCopy(SOLE_OWNERS), "a sole owner is never moved"],
  [
    () => secondReleaseCopy(["fair-idle.ts", "home.capacity !== idle.capacity || ", ""]),
    "CPUs of equal capacity",
  ],
])("a stored copy is held to the invariants that its release had: %#", async (copy, statement) => {
  expect((await native(copy(), "--invariants", "--no-shrink")).json.finding.message).toContain(statement);
});

test.each([firstReleaseCopy, secondReleaseCopy])("and keeps them while it is unedited: %#", async (copy) => {
  expect((await native(copy(), "--invariants")).json.result).toBe("identical");
});
