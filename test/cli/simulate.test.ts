import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";

const SHORT = ["simulate", "i7-2600-mix1", "--duration", "40"];
const json = async (...args: string[]) => JSON.parse((await mlb(...args, "--json")).stdout);
const lines = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

it("labels its figures simulated, and repeats them for a seed", async () => {
  const { code, stdout } = await mlb(...SHORT, "--seed", "3");
  expect([code, stdout.split("\n")[0]]).toEqual([0, "Simulated: i7-2600-mix1 under mlb, seed 3"]);
  expect((await mlb(...SHORT, "--seed", "3")).stdout).toBe(stdout);
  expect(await json(...SHORT, "--policy", "vbsc")).toMatchObject({
    simulated: true,
    policy: "vbsc",
    seconds: 40,
  });
});

it("writes a trace whose decisions a replay repeats, with --param and --platform in its header", async () => {
  const trace = join(scratchDirectory(), "run.jsonl");
  const { swaps } = await json(
    ...SHORT,
    "--trace",
    trace,
    "--param",
    "variant=listing",
    "--param",
    "window=2",
    "--platform",
    "e5-2690",
  );
  const [header, ...intervals] = lines(readFileSync(trace, "utf8"));
  expect(header).toMatchObject({
    source: "simulated",
    params: { variant: "listing", window: 2, baselinePpm: 200_000 },
  });
  expect(intervals).toHaveLength(10);
  expect(
    intervals.flatMap(({ decision }) => decision.actions).filter(({ op }) => op === "swap"),
  ).toHaveLength(swaps);
  expect(lines((await mlb("replay", trace, "--json")).stdout)).toMatchObject(
    intervals.map((each) => each.decision),
  );
});

it("compares the policies", async () => {
  const { seeds, policies } = await json(...SHORT, "--seeds", "2", "--seed", "5");
  expect([seeds, policies.map(({ policy }) => policy)]).toEqual([
    [5, 6],
    ["cfs", "mlb", "vbsc"],
  ]);
  expect((await mlb(...SHORT, "--compare")).stdout).toMatch(/means of 5 seeds[\s\S]*\nfairness +0\.\d+ ± /);
});

it("lists the built-in scenarios", async () => {
  expect((await mlb("simulate", "--list")).stdout).toMatch(/^dynamic +Section 5\.1/m);
});

it("keeps a task's name from controlling the terminal", async () => {
  const body = { mlbScenario: 1, durationSeconds: 1, tasks: [{ program: "lbm", name: "a\u001b[2J\nb" }] };
  const path = scratchFile("s.json", JSON.stringify(body));
  for (const flags of [[], ["--seeds", "1"]])
    expect((await mlb("simulate", path, ...flags)).stdout).toContain("a\\u001b[2J\\u000ab");
});

it.each([
  [[], "name a scenario"],
  [["nope"], "nope: no such scenario or file; the built-in scenarios are e5-2690-mix1"],
  [["dynamic", "--policy", "fifo"], "cfs, mlb, vbsc"],
  [["dynamic", "--seed", "-1"], "--seed"],
  [
    ["dynamic", "--param", "windows=3"],
    '--param: the model has no parameter "windows"; it has inclinationPpm,',
  ],
  [["dynamic", "--param", "window=0"], "--param window: expected a whole number from 1 to 64"],
  [["dynamic", "--report", "/no/such/folder/r.html"], "r.html: cannot write it"],
])("refuses %j", async (args, message) => {
  const { code, stdout, stderr } = await mlb("simulate", ...args);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});

it("writes nothing if an output would replace the scenario or the other output", async () => {
  const directory = scratchDirectory();
  const [scenario, link, out] = ["s.json", "link", "out"].map((name) => join(directory, name));
  const body = JSON.stringify({ mlbScenario: 1, durationSeconds: 4, tasks: [] });
  writeFileSync(scenario, body);
  symlinkSync(scenario, link);
  for (const flags of [
    ["--trace", link],
    ["--trace", out, "--report", out],
  ])
    expect(await mlb("simulate", scenario, ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("named twice"),
    });
  expect([readFileSync(scenario, "utf8"), readdirSync(dirname(out))]).toEqual([body, ["link", "s.json"]]);
});

it("sets chosen claims beside the simulation, and judges them by what it measures", async () => {
  const peak = async (...flags: string[]) =>
    (await json("experiments", "dynamic-peak", "--seeds", "1", ...flags)).findings;
  expect(await peak()).toMatchObject([
    { section: "5.1", verdict: "differs", likelyReason: expect.any(String) },
  ]);
  // With a baseline that no level reaches, nothing is ever promoted; the stock reason no longer applies.
  expect(await peak("--param", "baselinePpm=99000000")).toMatchObject([
    { figures: [{ mean: 0 }], likelyReason: null },
  ]);
  expect((await mlb("experiments", "dynamic-fall", "--seeds", "1")).stdout).toMatch(
    /AGREES .*\n +simulated /,
  );
  expect(await mlb("experiments", "nope")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("dynamic-peak"),
  });
});
