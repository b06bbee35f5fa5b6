import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { verifyTraces } from "../../../verify/index.js";
import { mlb } from "../../support/cli.js";
import {
  editedCore,
  HEADER,
  quietInterval,
  TRAPS,
  traceFile,
  trappedCore,
  verifyJson,
} from "../../support/cores.js";
import { ALGORITHM_CASES, scratchDirectory } from "../../support/scratch.js";

const NATIVE = ["--backend", "native"];
const native = (...args: string[]) => verifyJson(...NATIVE, ...args);

test("the worked examples are identical, and what they reach is counted", async () => {
  const result = await verifyTraces([ALGORITHM_CASES, traceFile(HEADER, quietInterval())], "native");
  expect(result).toMatchObject({
    result: "identical",
    intervals: 18,
    recorded: 17,
    swaps: 5,
    neverReached: ["move", "too-little-traffic", "nothing-to-gain", "planned", "out-of-budget"],
  });
  expect(result.actions).toEqual({ promote: 5, demote: 2, swap: 5, move: 0 });
  expect(result.vetoes).toBeGreaterThanOrEqual(6 * 2 * 2 * 9 * 9);
  expect(result.sources[1].stops["no-contention"]).toBe(1);
  expect(result.sources[1].neverReached).toHaveLength(15);
});

test("a small campaign is identical and reaches everything", async () => {
  const { code, json } = await native("--fuzz", "3000", "--seed", "9", "--invariants");
  expect({ code, ...json }).toMatchObject({
    code: 0,
    result: "identical",
    intervals: 3000,
    neverReached: [],
  });
});

test("a broken tie-break exits 1, shrunk to a trace that shows it again", async () => {
  const core = await editedCore(["task->pid < rival->pid", "task->pid > rival->pid"]);
  const path = join(scratchDirectory(), "small.jsonl");
  const { code, stdout } = await mlb("verify", ...NATIVE, "--core", core, "--fuzz", "2000", "--save", path);
  expect(code).toBe(1);
  expect(stdout).toMatch(/ +model +C\n +levelPpm /);
  expect(stdout).toMatch(/\* decision.topPid +\d+ +\d+/);
  expect(stdout).toMatch(/Saved as a trace of 1 interval, [2-4] CPUs and [2-4] tasks/);
  expect(stdout).toMatch(/Reproduce it with: mlb verify '.*small.jsonl' --backend native --core '/);
  expect((await native(path, "--core", core, "--no-shrink")).json.finding).toMatchObject({
    kind: "decision",
    line: 2,
  });
  expect((await native(path)).code).toBe(0);
});

describe("a fault of the C, some batches into a trace", () => {
  async function springTrap(durationNs: number, before = 1500) {
    const quiet = Array(before).fill(quietInterval());
    const trace = traceFile(HEADER, ...quiet, quietInterval(durationNs), quietInterval(), quietInterval());
    const { code, json } = await native(trace, "--core", await trappedCore());
    expect({ code, result: json.result }).toEqual({ code: 1, result: "diverged" });
    return { ...json.finding, agreed: json.intervals };
  }

  test("a wrong mark names its task", async () => {
    expect(await springTrap(TRAPS.mark)).toMatchObject({
      kind: "decision",
      interval: 1501,
      line: 1502,
      agreed: 1500,
      differences: [{ field: "task 4: mark", model: "unmarked", other: "intensive" }],
      reproducer: { reproduces: true, intervals: 1, cpus: 1, tasks: 1 },
    });
  });

  test("a crash comes with the sanitizer's report", async () => {
    const finding = await springTrap(TRAPS.crash);
    expect(finding).toMatchObject({ kind: "crash", interval: 1501, reproducer: { cpus: 1, tasks: 0 } });
    expect(finding.log).toMatch(/mlb_core\/paper_balance.c:\d+:\d+: runtime error: store to null pointer/);
  });

  test("a list that claims more items than it can hold is a difference", async () => {
    const { differences } = await springTrap(TRAPS.count, 1);
    expect(differences).toEqual([
      { field: "decision.actions", model: [], other: "4294967295 items, in an array of 40960" },
    ]);
  });

  test("state hidden in the C keeps the intervals that it needs", async () => {
    const { interval, reproducer } = await springTrap(TRAPS.memory, 2);
    expect(interval).toBe(4);
    expect(reproducer).toMatchObject({ reproduces: true, intervals: 2, tasks: 0 });
  });
});

test("a wrong veto is a divergence that names the move", async () => {
  const { code, json } = await native("--core", await editedCore([/if \(move->to_tasks == 0\)/, "if (0)"]));
  expect(code).toBe(1);
  expect(json.finding).toMatchObject({
    kind: "veto",
    move: { toTasks: 0 },
    differences: [{ model: false, other: true }],
  });
});

test("the model is held to a recorded decision, but not to fields that it does not know", async () => {
  const decision = {
    levelPpm: 0,
    predicted: 0,
    average: 9000,
    actions: [],
    intensive: [],
    stop: "no-contention",
  };
  const right = { ...quietInterval(), decision: { ...decision, later: true } };
  const trace = traceFile(HEADER, right, { ...quietInterval(), decision: { ...decision, average: 9001 } });
  const { code, json } = await native(trace);
  expect({ code, intervals: json.intervals }).toEqual({ code: 1, intervals: 1 });
  expect(json.finding).toMatchObject({
    kind: "recorded",
    line: 3,
    differences: [{ model: 9000, other: 9001 }],
  });
  expect((await native(json.finding.reproducer.path)).json.finding.kind).toBe("recorded");
  expect((await native(trace, "--ignore-recorded")).code).toBe(0);
  expect((await native(trace, "--platform", "i7-2600")).json).toMatchObject({
    result: "identical",
    recorded: 0,
  });
});

test("nothing compared is inconclusive, in JUnit too", async () => {
  const junit = join(scratchDirectory(), "report.xml");
  const { code, json, stderr } = await native(traceFile(HEADER), "--junit", junit);
  expect({ code, result: json.result, intervals: json.intervals }).toEqual({
    code: 3,
    result: "inconclusive",
    intervals: 0,
  });
  expect(stderr).toContain("nothing was compared");
  expect(readFileSync(junit, "utf8")).toMatch(
    /tests="2" failures="0" errors="1"[\s\S]*mlb&#39;s &#34;test&#34;/,
  );
  expect((await native("--fuzz", "0")).code).toBe(3);
});

test.each([
  [() => [traceFile(HEADER, { ...quietInterval(), cpus: "0" })], /trace.jsonl:2: tasks\[0\].cpu: /],
  [() => [join(scratchDirectory(), "absent")], /absent: cannot read it: no such file/],
  [() => [scratchDirectory()], /cannot read it: /],
  [() => ["--core", scratchDirectory()], /mlb_core.c: cannot read it/],
  [() => ["--seed", "1"], /--seed needs --fuzz/],
  [() => ["--shard", "1/2"], /--shard splits/],
  [() => ["--fuzz", "9", "--shard", "3/2"], /I from 1 to N/],
  [() => ["--kernel-image", ALGORITHM_CASES], /go together/],
  [() => ["--backend", "module", "--coverage"], /--coverage needs --backend native/],
  [
    () => ["--backend", "module", "--kernel-image", ALGORITHM_CASES, "--kernel-build", "."],
    /not a kernel build/,
  ],
  [() => ["--junit", join(scratchDirectory(), "no/report.xml")], /report.xml: cannot write it/],
  [() => [ALGORITHM_CASES, "--save", ALGORITHM_CASES], /is a trace being verified/],
  [
    async () => ["--core", await editedCore(["#include", "#error no\n#include <absent.h>\n$&"])],
    /mlb_core.c:\d+:\d+: error/,
  ],
])("bad input exits 2: %#", async (args, message) => {
  const { code, stdout, stderr } = await native(...(await args()));
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
});
