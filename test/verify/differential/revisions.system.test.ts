// A trace's decisions are held against the revision of the policy that made them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { FORMER_MODEL } from "../../../kernel-patch/model-copy/stored-releases.js";
import { mlb } from "../../support/cli.js";
import { traceFile, verifyJson } from "../../support/cores.js";
import { policy } from "../../support/one-file.js";
import { repl } from "../../support/repl.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";

const OLD = packageFile("test", "fixtures", "second-release-trace.jsonl");
const NATIVE = ["--backend", "native"];

const recordsIn = (path: string) =>
  readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

async function simulated(...flags: string[]) {
  const path = join(scratchDirectory(), "trace.jsonl");
  await mlb("simulate", "suite-bad-start", "--duration", "12", "--trace", path, ...flags);
  return recordsIn(path);
}

function withWrongDecision(
  [header, first]: object[],
  wrong: object = { average: first.decision.average + 1 },
) {
  return traceFile(header, { ...first, decision: { ...first.decision, ...wrong } });
}

test.each([OLD, packageFile("verify", "traces", "kernel-6.1-fair.jsonl.gz")])(
  "an old trace of fair passes, with advice that works: %#",
  async (trace) => {
    const { code, stdout } = await mlb("verify", trace, ...NATIVE);
    expect(code).toBe(0);
    expect(stdout).toContain("the policy has changed since this trace was recorded, from revision 1 to 2");
    const advised = /to check them against the old policy: mlb verify (.+)/
      .exec(stdout)[1]
      .match(/'[^']*'|\S+/g);
    const { json } = await verifyJson(...advised.map((word) => word.replaceAll("'", "")));
    expect(json).toMatchObject({ result: "identical", recorded: json.intervals });
    expect(json.sources[0]).not.toHaveProperty("policyChange");
  },
);

test("the shipped traces get no such advice unless they are named", async () => {
  const { code, stdout } = await mlb("verify", ...NATIVE);
  expect([code, stdout]).toEqual([0, expect.stringContaining("kernel-6.1-fair.jsonl.gz: identical")]);
  expect(stdout).not.toMatch(/policy has changed|old policy/);
});

test("the old policy finds a wrong decision in an old trace", async () => {
  const trace = withWrongDecision(recordsIn(OLD));
  expect((await verifyJson(trace, ...NATIVE)).json).toMatchObject({
    result: "identical",
    intervals: 1,
    recorded: 0,
    sources: [{ policyChange: { recorded: 1, present: 2 }, advice: expect.stringContaining(FORMER_MODEL) }],
  });
  expect(await verifyJson(trace, ...NATIVE, "--model", FORMER_MODEL)).toMatchObject({
    code: 1,
    json: { finding: { kind: "recorded" } },
  });
});

test.each([
  ["fair", 2],
  ["repaired", undefined],
  ["listing", undefined],
])(
  "a new trace of %s is held to its decisions, and to when they ask for a step",
  async (variant, revision) => {
    const records = await simulated("--param", `variant=${variant}`);
    expect(records[0].revision).toBe(revision);
    expect((await verifyJson(traceFile(...records), ...NATIVE)).json).toMatchObject({
      result: "identical",
      recorded: records.length - 1,
    });
    for (const wrong of [{ average: 123_456_789 }, { nextStepMs: 7 }]) {
      const { code, json } = await verifyJson(withWrongDecision(records, wrong), ...NATIVE);
      expect([code, json.finding.differences.map(({ field }) => field)]).toEqual([
        1,
        [`decision.${Object.keys(wrong)[0]}`],
      ]);
      expect((await verifyJson(json.finding.reproducer.path, ...NATIVE)).json.finding.kind).toBe("recorded");
    }
  },
);

test("each header of joined traces counts for its own part", async () => {
  const fresh = await simulated();
  const { json } = await verifyJson(traceFile(...recordsIn(OLD), ...fresh, ...recordsIn(OLD)), ...NATIVE);
  expect(json).toMatchObject({
    result: "identical",
    recorded: fresh.length - 1,
    intervals: fresh.length - 1 + 16,
  });
});

test("a copy's traces have its own revision", async () => {
  expect((await simulated("--model", FORMER_MODEL))[0]).not.toHaveProperty("revision");
  const tagged = (tag: string) =>
    policy("decision.average = 1;", "", `// Test policy.\n//\n// @revision ${tag}\n`);
  expect((await simulated("--model", tagged("7")))[0].revision).toBe(7);
  expect(await mlb("replay", OLD, "--model", tagged("two"))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("@revision takes a whole number"),
  });
});

test("replay warns once of an old trace, and the old policy replays it as it was recorded", async () => {
  const { code, stderr } = await mlb("replay", traceFile(...recordsIn(OLD), ...recordsIn(OLD)));
  expect([code, stderr.match(/policy has changed/g).length]).toEqual([0, 1]);
  expect(stderr).toContain(FORMER_MODEL);
  const old = await mlb("replay", OLD, "--json", "--model", FORMER_MODEL);
  expect(old.stderr).toBe("");
  expect(
    old.stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject(
    recordsIn(OLD)
      .slice(1)
      .map(({ decision }) => decision),
  );
});

test("the REPL saves an old trace with the new policy's decisions and revision", async () => {
  const out = join(scratchDirectory(), "saved.jsonl");
  await repl(`await load(${JSON.stringify(OLD)})\nstep(8)\nsave(${JSON.stringify(out)})\n`);
  expect((await verifyJson(out, ...NATIVE)).json).toMatchObject({ result: "identical", recorded: 8 });
});

test.each([
  ["", 0],
  [" policy-revision=2", 1],
])(
  "a kernel's record with the key '%s' exits with %i for a decision that fair does not make",
  async (key, code) => {
    const record = `resume version=1 lost=0${key} inclination_ppm=770000 baseline_ppm=540000 variant=fair
state node=0 window=1 intensive=1
interval node=0 time_ns=4000 duration_ns=4000 cpus=0-1 buffer_full=7 traffic=9
queue cpu=0 llc_id=0 core_id=0 capacity=1024
task pid=3 cpu=1 runtime_ns=2000 traffic=5 allowed=0-1 weight=1024 tgid=3 runnable_percent=100 comm=a
decision level_ppm=1 predicted=1 average=2500000 intensive=0 stop=planned
`;
    const out = join(scratchDirectory(), "trace.jsonl");
    expect(await mlb("record", "--kernel-stream", scratchFile("record", record), "--out", out)).toMatchObject(
      {
        code: 0,
      },
    );
    expect(await mlb("replay", out)).toMatchObject({ code: 0 });
    expect((await verifyJson(out, ...NATIVE)).code).toBe(code);
  },
);
