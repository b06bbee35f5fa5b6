import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { FORMER_MODEL } from "../../../kernel-patch/model-copy/stored-releases.js";
import { mlb } from "../../support/cli.js";
import {
  editedCore,
  editedModel,
  HEADER,
  quietInterval,
  TRAPS,
  traceFile,
  trappedCore,
  verifyJson,
} from "../../support/cores.js";
import { ALGORITHM_CASES } from "../../support/scratch.js";

const native = (...args: string[]) => verifyJson("--backend", "native", ...args);

test("60,000 fuzzed intervals cover every line and branch, and a quiet trace does not", async () => {
  const { coverage } = (await native("--fuzz", "60000", "--coverage", "--invariants")).json;
  expect(coverage.gaps).toEqual([]);
  expect(coverage.branches.covered).toBeGreaterThan(100);
  const { stdout } = await mlb(
    "verify",
    "--backend",
    "native",
    "--coverage",
    traceFile(HEADER, quietInterval()),
  );
  expect(stdout).toMatch(/mlb_core\/paper_balance.c:\d+: line never taken: return MLB_STOP_AT_CAP;/);
  expect(stdout).toMatch(/mlb_core\/contention.c:7: branch never taken: if \(traffic == 0\)/);
});

test.each([
  ["hang", TRAPS.hang, undefined],
  ["crash", TRAPS.overrun, expect.stringContaining("AddressSanitizer")],
])("a %s is a divergence, and is shrunk", async (kind, trap, log) => {
  const { code, json } = await native(
    traceFile(HEADER, quietInterval(), quietInterval(trap)),
    "--core",
    await trappedCore(),
  );
  expect(code).toBe(1);
  expect(json.finding).toMatchObject({
    kind,
    interval: 2,
    reproducer: { reproduces: true, cpus: 1, tasks: 0 },
  });
  expect(json.finding.log).toEqual(log);
});

test.each([
  ["a binary search made linear", /\(low \+ high\) \/ 2/g, "(low + low) / 2", "141/200"],
  ["a walk of the list that starts again", "start = step->state->nr_intensive;", "", "151/200"],
])(
  "%s decides alike, but the largest machines show that it wastes the budget",
  async (_, from, to, shard) => {
    const core = await editedCore([from, to]);
    expect((await native("--core", core, "--fuzz", "2000")).json.result).toBe("identical");
    const { json } = await native("--core", core, "--fuzz", "20000", "--shard", shard, "--no-shrink");
    expect(json.result).toBe("diverged");
    // On a slow machine, the time is up before the budget.
    expect(json.finding.message).toMatch(/the model does not fail, and the C fails at|did not return/);
  },
);

test("a shard of the exhaustive check passes", async () => {
  const { json } = await native("--exhaustive", "--shard", "77/152");
  expect(json).toMatchObject({ result: "identical", intervals: 66430 });
  expect(json.swaps).toBeGreaterThan(0);
});

test("an edited model is followed by its C, excused from the shipped decisions, and held to the invariants", async () => {
  const model = editedModel(["paper/tasks.ts", "queue.taskCount === 1", "queue.taskCount === 0"]);
  expect((await native("--model", model)).json).toMatchObject({ result: "identical", recorded: 0 });
  expect((await native("--model", model, "--fuzz", "5000")).json.result).toBe("identical");
  expect((await native("--model", model, ALGORITHM_CASES)).json.finding.kind).toBe("recorded");

  const { code, json } = await native("--model", model, "--exhaustive");
  expect({ code, result: json.result }).toEqual({ code: 1, result: "failed" });
  expect(json.finding.message).toContain("a sole owner is never moved");
  expect(json.finding.reproducer.tasks).toBe(2);
  expect(json.command).toMatch(/--invariants$/);
});

test("fields that a copy adds are carried and compared", async () => {
  const model = editedModel(
    [
      "paper/types.ts",
      'declare module "../policy.js" {',
      `$&
  interface State { steps: u32; drift: Int<-5, 5>; levels: List<u53, 4> }
  interface Task { seen: boolean }`,
    ],
    ["paper/types.ts", "{ u32 }", "{ Int, List, u32, u53 }"],
    ["paper/tasks.ts", "  task.tracked = true;", "$&\n  task.seen = true;"],
    ["paper/balance.ts", "import { checked,", "import { append, checked,"],
    [
      "paper/balance.ts",
      "  decision.topPid = 0;",
      `$&
  state.steps = Math.min(state.steps + 1, 1000);
  state.drift = -3;
  if (state.levels.length < 4) append(state.levels, interval.traffic, 4);
  if (state.steps === 3) decision.predicted = 0;`,
    ],
  );
  expect((await native("--model", model, "--fuzz", "5000")).json).toMatchObject({
    result: "identical",
    intervals: 5000,
  });
});

test("a model that breaks one of its own checks has failed", async () => {
  const model = editedModel([
    "paper/tasks.ts",
    "checked(queue.taskCount + 1, MAX_TASKS)",
    "checked(queue.taskCount + 1, 2)",
  ]);
  const { code, json } = await native("--model", model, "--fuzz", "1000");
  expect({ code, result: json.result }).toEqual({ code: 1, result: "failed" });
  expect(json.finding).toMatchObject({
    kind: "model-error",
    reproducer: { reproduces: true, cpus: 1, tasks: 3 },
  });
});

test("an interval larger than the channel gets through", async () => {
  const task = (pid: number) => ({ pid, cpu: pid % 8192, runtimeNs: 500, traffic: pid, allowed: "0-8191" });
  const tasks = Array.from({ length: 65536 }, (_, pid) => task(pid));
  const trace = traceFile(
    HEADER,
    { ...quietInterval(), cpus: "0-8191", bufferFull: 36, tasks },
    quietInterval(),
  );
  for (const backend of ["native", "module"])
    expect((await verifyJson(trace, "--backend", backend)).json).toMatchObject({
      result: "identical",
      tasks: 65544,
    });
});

test("the shipped traces hold the model of their day to swaps that a kernel made under fair", async () => {
  const path = packageFile("verify", "traces", "kernel-6.1-fair.jsonl.gz");
  const [header] = gunzipSync(readFileSync(path)).toString().split("\n");
  expect(JSON.parse(header)).toMatchObject({ source: "kernel", params: { variant: "fair" } });
  const { json } = await verifyJson("--backend", "native", "--model", FORMER_MODEL);
  const source = json.sources.find(({ name }) => name === path);
  expect(source).toMatchObject({ result: "identical", recorded: source.intervals });
  expect(source.actions.swap).toBeGreaterThan(20);
});
