// Models that leave out what the shipped one has: parameters, state, stops, marks or a veto.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { quickCheck } from "../../../verify/differential/quick-check.js";
import { mlb } from "../../support/cli.js";
import { editedCoreOf, folderWith, verifyJson } from "../../support/cores.js";
import { scratchDirectory } from "../../support/scratch.js";

const native = (...args: string[]) => verifyJson("--backend", "native", ...args);

/** It sends each task with traffic to the first CPU. */
const bare = (test = "canMove(task, cpu)", rest = "") =>
  folderWith({
    "index.ts": `import { at, canMove, type Decision, type Interval, type Move, moveTask } from "./policy.js";
export function balance(interval: Interval, decision: Decision): void {
  const { cpu } = at(interval.queues, 0);
  for (const queue of interval.queues)
    for (const task of queue.tasks)
      if (task.traffic > 0 && decision.actions.length < 9 && ${test}) moveTask(decision, task, cpu);
}
${rest}`,
  });

test("a model of one function agrees with its C on every source", async () => {
  const model = bare();
  const { json } = await native("--model", model, "--fuzz", "2000", "--exhaustive");
  expect(json).toMatchObject({ result: "identical", intervals: 68_430, vetoes: 0, neverReached: ["swap"] });
  expect(json.stops).toEqual({});
  const { code, stdout } = await mlb("verify", "--backend", "native", "--model", model);
  expect(code).toBe(0);
  expect(stdout).not.toMatch(/stops:|undefined|NaN/);
  expect(quickCheck(await loadModel(model))).toBeUndefined();
});

test("its divergence is shrunk, shown with only what it has, and saved as a trace that shows it again", async () => {
  const [model, path] = [bare(), join(scratchDirectory(), "small.jsonl")];
  const flags = [
    "--model",
    model,
    "--core",
    await editedCoreOf(model, ["task->traffic > 0", "task->traffic > 1"]),
  ];
  const { code, stdout } = await mlb(
    "verify",
    "--backend",
    "native",
    ...flags,
    "--fuzz",
    "2000",
    "--save",
    path,
  );
  expect(code).toBe(1);
  expect(stdout).toMatch(/1 interval, 2 CPUs and 1 task: .*\n +model +C\n +\* action 1 +move .* -\n/);
  expect(stdout).not.toMatch(/levelPpm|intensive|stop|undefined/);
  expect((await native(path, ...flags, "--no-shrink")).json.finding).toMatchObject({
    kind: "decision",
    line: 2,
  });
});

test("its unsafe action is found at its own line, by the quick check too", async () => {
  const model = bare("task.cpu !== cpu");
  const fault = {
    kind: "invariant",
    place: "index.ts:6",
    message: expect.stringContaining("a move breaks no affinity"),
  };
  const { json } = await native("--model", model, "--fuzz", "2000");
  expect(json.finding).toMatchObject({ ...fault, reproducer: { reproduces: true, cpus: 2, tasks: 1 } });
  expect(quickCheck(await loadModel(model))).toMatchObject(fault);
});

test("a veto that is told no mark is compared, at its own constants", async () => {
  const model = bare(
    undefined,
    "export function vetoesMove(move: Move): boolean { return move.fromTasks > 777; }",
  );
  expect((await native("--model", model)).json.vetoes).toBeGreaterThan(81);
  const core = await editedCoreOf(model, ["> 777", ">= 777"]);
  const { stdout } = await mlb("verify", "--backend", "native", "--model", model, "--core", core);
  expect(stdout).toMatch(/^Moving a task from a CPU with 777 tasks to a CPU with \d+ tasks?: the C's veto/);
});

test("the tutorial's search is quadratic, so its limit cases are cut, and the report says so", async () => {
  const [, text] = /```ts\n(.*?)```/s.exec(readFileSync(packageFile("docs", "tutorial.md"), "utf8"));
  const model = folderWith({ "index.ts": text });
  const { code, stdout } = await mlb("verify", "--backend", "native", "--model", model, "--fuzz", "20000");
  expect(stdout).toMatch(/identical, 20,000 intervals.*\n +a limit case was cut to [\d,]+ tasks/);
  expect(code).toBe(0);
});

test("a quick model meets the whole of a limit case", async () => {
  const model = folderWith({
    "index.ts": `import { checked, type Decision, type Interval } from "./policy.js";
export function balance(interval: Interval, decision: Decision): void {
  decision.average = checked(interval.queues.flatMap((queue) => queue.tasks).length, 65535);
}`,
  });
  const { json } = await native("--model", model, "--fuzz", "20000", "--shard", "191/200", "--no-shrink");
  expect(json).toMatchObject({
    result: "failed",
    finding: { kind: "model-error", reproducer: { tasks: 65_536 } },
  });
});
