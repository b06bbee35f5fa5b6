import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { expect, it } from "vitest";
import { Terminal } from "../../cli/common/terminal.js";
import { runProgram } from "../../cli/program.js";
import { packageFile } from "../../host/package-files.js";
import { SUITE_NAMES } from "../../model/index.js";
import { mlb } from "../support/cli.js";
import { editedModel } from "../support/cores.js";
import { atEnd, firstReleaseCopy, TUNABLE } from "../support/policies.js";
import { repl } from "../support/repl.js";
import { scratchFile } from "../support/scratch.js";
import { seated } from "../support/simulated.js";

const VETO_ALL = ["veto.ts", / {2}if \(move.mark === Mark.Unmarked.*/s, "  return true;\n}\n"];
const FAIR_VETO = ["veto.ts", "move.toTasks + 1", "move.toTasks"];
const NEVER_GATHERS = ["--param", "baselinePpm=100000000"];

const file = (body, name = "s.json") =>
  scratchFile(name, JSON.stringify({ mlbScenario: 1, durationSeconds: 20, ...body }));
const MIX = { tasks: ["lbm", "namd"].map((program) => ({ program, count: 8 })) };

async function verdicts(...args) {
  const { code, stdout } = await mlb("compare", ...args, "--json");
  const json = JSON.parse(stdout);
  return { code, ...json, said: json.scenarios.map(({ verdict, reason }) => `${verdict}: ${reason}`) };
}

const fault = (name) => packageFile("test", "fixtures", "faults", name);

/** A policy with no variants, which deals the tasks out over the caches by their intensity. */
function distributedIntensity() {
  const directory = editedModel();
  copyFileSync(fault("distributed-intensity-with-stubs.ts.txt"), join(directory, "index.ts"));
  return directory;
}

/** An edit of the first release's model, beside that model. */
const editBesideOriginal = (...edits) => [
  "--model",
  firstReleaseCopy(...edits),
  "--baseline",
  firstReleaseCopy(),
];

it("finds an unchanged copy the same over the whole suite", async () => {
  const { code, scenarios, said } = await verdicts(
    "--model",
    editedModel(),
    "--duration",
    "9",
    "--seeds",
    "1",
  );
  expect([code, scenarios.map(({ scenario }) => scenario)]).toEqual([0, SUITE_NAMES]);
  expect(new Set(said)).toEqual(new Set(["same: no decision changed"]));
});

it("sets a policy with no variants beside fair, and names both", async () => {
  const model = distributedIntensity();
  const json = await verdicts("suite-ccd-crowded", "suite-even-4", "--model", model, "--seeds", "3");
  expect(json).toMatchObject({
    code: 1,
    candidate: model,
    baseline: "the shipped default (fair)",
    said: ["same: too small to matter", "worse: slower"],
  });
  const [{ baseline, shipped }] = json.scenarios;
  expect(baseline).toMatchObject({ name: json.baseline, params: { variant: "fair", migrationBudget: 1024 } });
  expect(shipped).toEqual(baseline);
});

it("sets an old copy beside fair too, unless --baseline names another", async () => {
  const [old, other] = [firstReleaseCopy(), firstReleaseCopy()];
  const args = ["suite-ccd-crowded", "--model", old, "--duration", "12", "--seeds", "2"];
  expect(await verdicts(...args)).toMatchObject({
    candidate: `${old} (repaired)`,
    baseline: "the shipped default (fair)",
    said: ["worse: slower"],
  });
  const beside = await verdicts(...args, "--baseline", other);
  expect(beside).toMatchObject({ baseline: `${other} (repaired)`, said: ["same: no decision changed"] });
  expect(beside.scenarios[0]).not.toHaveProperty("shipped");
});

it("judges the shipped default against a baseline, in the table and the report", async () => {
  const [old, report] = [firstReleaseCopy(), scratchFile("report.html", "")];
  const args = ["suite-ccd-crowded", "--baseline", old, "--duration", "12", "--report", report];
  const { code, stdout, stderr } = await mlb("compare", ...args);
  const title = `Simulated: the shipped default (fair) beside the baseline, ${old} (repaired), `;
  expect([code, stderr]).toEqual([0, `Wrote ${report}.\n`]);
  expect(stdout).toContain(title);
  expect(stdout).toMatch(/ 0 → \d+ .* better: faster/);
  const [, shown] = /"title":("Simulated.*?"),"summary"/.exec(readFileSync(report, "utf8"));
  expect(JSON.parse(shown)).toContain(title);
});

it("gives a scenario's settings to both sides, but never its variant to the shipped baseline", async () => {
  const path = file({ ...MIX, params: { variant: "listing", window: 2, baselinePpm: 7 } });
  const settings = "with baselinePpm=7, window=2";
  expect(await verdicts(path, "--seeds", "1")).toMatchObject({
    candidate: `the shipped model (listing) ${settings}`,
    baseline: `the shipped model (fair) ${settings}`,
    changed: true,
  });
  const copy = editedModel();
  expect(await verdicts(path, "--seeds", "1", "--baseline", copy)).toMatchObject({
    baseline: `${copy} (listing) ${settings}`,
    changed: false,
  });
});

it("says in which scenarios a side is not what the title says", async () => {
  const paths = [file(MIX), file({ ...MIX, params: { migrationBudget: 0 } }, "own.json")];
  const { stdout } = await mlb("compare", ...paths, "--param", "variant=repaired", "--seeds", "1");
  expect(stdout).toContain("the shipped model (repaired) beside the baseline, the shipped default (fair), ");
  expect(stdout.match(/^In .*/gm)).toEqual([
    "In own.json, the baseline is the shipped model (fair) with migrationBudget=0.",
    "In own.json, the candidate is the shipped model (repaired) with migrationBudget=0.",
  ]);
});

it("does not call it unfair when a sleeper gets more done in less CPU time", async () => {
  const args = [fault("helped-sleeper.json"), "--model", distributedIntensity(), "--seeds", "3"];
  const { code, said, scenarios } = await verdicts(...args);
  expect([code, said]).toEqual([0, ["better: faster"]]);
  for (const side of ["baseline", "candidate"])
    expect(scenarios[0][side].worstOff.cpuTime.mean).toBeGreaterThan(0.99);
});

it("still calls it unfair when a sleeper is kept waiting", async () => {
  const server = {
    name: "server",
    program: "gobmk",
    nice: 10,
    allowed: "0",
    bursts: { runMs: 5, sleepMs: 5 },
  };
  // The veto knows only tasks that a step has seen, so the other CPUs are taken until there has been one.
  const early = [1, 2, 3].map((cpu) => ({ program: "namd", nice: -20, allowed: `${cpu}`, stopSeconds: 5 }));
  const tasks = [server, { program: "namd", count: 2, cpu: 0 }, ...early];
  const path = file({ machine: { cpus: 4 }, tasks });
  const { code, said, scenarios } = await verdicts(path, "--model", firstReleaseCopy(VETO_ALL));
  const { name, cpuTime } = scenarios[0].candidate.worstOff;
  expect([code, said, name]).toEqual([1, ["worse: slower, less fair"], "server at nice 10"]);
  expect(cpuTime.mean).toBeLessThan(0.2);
});

it("says plainly when no decision changed", async () => {
  const { stdout } = await mlb("compare", file(MIX), "--param", "minRuntimePercent=6");
  expect(stdout).toMatch(
    /^Simulated: the shipped model \(fair\) with minRuntimePercent=6 beside .*\nNo decision changed: [^\n]*\n$/s,
  );
});

it("finds a copy that vetoes every move worse, and exits with 1", async () => {
  const { code, said } = await verdicts("suite-even-4", "suite-uneven-12", ...editBesideOriginal(VETO_ALL));
  expect([code, said]).toEqual([1, ["same: no decision changed", expect.stringMatching(/^worse: slower/)]]);
});

it("finds a veto that does no harm better, and shows the harm that it removes", async () => {
  const { code, scenarios } = await verdicts("suite-uneven-13", ...editBesideOriginal(FAIR_VETO));
  const [{ verdict, baseline, candidate }] = scenarios;
  expect([code, verdict, baseline.worstOff.name]).toEqual([0, "better", "lbm"]);
  expect(baseline.worstOff.cpuTime.mean).toBeLessThan(0.88);
  expect(candidate.worstOff.cpuTime.mean).toBeGreaterThan(0.97);
});

it("gives --param to the candidate alone, and each side its share of the ideal gain", async () => {
  const [{ verdict, shipped, candidate, ideal }] = (await verdicts("suite-bad-start", ...NEVER_GATHERS))
    .scenarios;
  expect([verdict, candidate.shareOfIdeal, candidate.migrations.mean, shipped.migrations.mean]).toEqual([
    "worse",
    0,
    0,
    8,
  ]);
  expect(shipped.shareOfIdeal).toBe(shipped.gain.mean / ideal.gain.mean);
  expect(shipped.shareOfIdeal).toBeCloseTo(0.97, 2);
});

it("judges a task that restarts by all its runs", async () => {
  const gainWith = async (more) => {
    const tasks = ["lbm", "namd"].flatMap((program) => seated({ program, ...more }, 0, 1, 2, 3));
    const path = file({ platform: "i7-2600", memory: "latency", durationSeconds: 60, tasks });
    return (await verdicts(path, "--seeds", "2", ...NEVER_GATHERS)).scenarios[0].gain.mean;
  };
  const steady = await gainWith({});
  expect(steady).toBeLessThan(-0.02);
  expect(await gainWith({ workSeconds: 1, restart: true })).toBeCloseTo(steady, 4);
});

it("keeps from the baseline a scenario's parameter that only the candidate has", async () => {
  const path = file({ ...MIX, params: { thresholdPercent: 100, window: 2 } });
  expect((await verdicts(path, ...editBesideOriginal(...TUNABLE))).said).toEqual([
    "same: no decision changed",
  ]);
  expect(await verdicts(path, "--model", firstReleaseCopy(...TUNABLE), "--seeds", "1")).toMatchObject({
    baseline: "the shipped model (fair) with window=2",
  });
});

it("tells files of one name apart, and takes --memory", async () => {
  const paths = [file(MIX), file(MIX)];
  const { scenarios } = await verdicts(...paths, "--memory", "latency", "--seeds", "2", ...NEVER_GATHERS);
  expect(scenarios).toMatchObject(paths.map((scenario) => ({ scenario, memory: "latency" })));
});

it("draws a progress bar on a terminal, and clears it", async () => {
  let drawn = "";
  const sink = (write) => new Writable({ write: (chunk, _encoding, done) => done(void write(chunk)) });
  const stderr = Object.assign(
    sink((chunk) => {
      drawn += chunk;
    }),
    { isTTY: true },
  );
  const { TERM } = process.env;
  process.env.TERM = "xterm";
  await runProgram(
    ["compare", file(MIX), ...NEVER_GATHERS],
    new Terminal(
      sink(() => {}),
      stderr,
    ),
  );
  process.env.TERM = TERM ?? "";
  expect(drawn.split("\r\x1b[K")).toEqual(
    expect.arrayContaining([expect.stringMatching(/^\[[#-]{20}\] \d+% {2}s\.json .* left$/)]),
  );
  expect(drawn.endsWith("\r\x1b[K")).toBe(true);
});

it("names the scenario and the seed on which a side fails", async () => {
  const model = firstReleaseCopy(atEnd("while (decision.raw > 0) decision.topPid = 0;"));
  const { code, stderr } = await mlb("compare", "suite-even-4", "--model", model, "--seed", "7");
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/suite-even-4, seed 7: at 4 s, .*balance\.ts:\d+/),
  ]);
  expect((await mlb("compare", "suite-even-4", "--baseline", model)).stderr).toMatch(
    /suite-even-4, seed 1: the baseline: at 4 s, .*balance\.ts:\d+/,
  );
});

it("refuses bad input before it runs, and overwrites no scenario", async () => {
  const path = file(MIX);
  const before = readFileSync(path, "utf8");
  for (const [args, message] of [
    [[path, "nowhere.json"], "nowhere.json: no such scenario or file"],
    [["--param", "windows=3"], 'no parameter "windows"'],
    [[path, "--report", path], "writing it would destroy the other"],
    [["--baseline", "nowhere"], "nowhere"],
    [["--baseline", ""], "Expected a path"],
    [["-", "-"], "- is named twice"],
  ])
    expect(await mlb("compare", ...args)).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  expect(readFileSync(path, "utf8")).toBe(before);
});

it("judges a candidate in the REPL, on the scenario at hand or on named ones", async () => {
  const { stdout, last, code } = await repl(`scenario("suite-uneven-12")
compare({ model: ${JSON.stringify(firstReleaseCopy(VETO_ALL))}, seconds: 60 })
(await compare({ params: { window: 20 }, scenarios: ["suite-even-4"], seeds: 2 })).changed`);
  expect(stdout).toMatch(/\nsuite-uneven-12 .* worse: slower/);
  expect([code, last]).toEqual([0, "false"]);
});

it("names the baseline in the REPL, where set() does not change its policy", async () => {
  const old = firstReleaseCopy();
  const { stdout, code } = await repl(`scenario("suite-even-4")
set("variant", "listing")
compare({ params: {}, seconds: 8 })
compare({ baseline: ${JSON.stringify(old)}, seconds: 8 })`);
  expect([code, ...stdout.match(/(?<=^Simulated: ).*(?=, means)/gm)]).toEqual([
    0,
    "the shipped model (listing) beside the baseline, the shipped default (fair)",
    `the shipped model (listing) beside the baseline, ${old} (listing)`,
  ]);
});
