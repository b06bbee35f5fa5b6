import { readFileSync } from "node:fs";
import { Writable } from "node:stream";
import { expect, it } from "vitest";
import { Terminal } from "../../cli/common/terminal.js";
import { runProgram } from "../../cli/program.js";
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
  const { scenarios } = JSON.parse(stdout);
  return { code, scenarios, said: scenarios.map(({ verdict, reason }) => `${verdict}: ${reason}`) };
}

it("finds an unchanged copy the same over the whole suite", async () => {
  const { code, scenarios, said } = await verdicts(
    "--model",
    firstReleaseCopy(),
    "--duration",
    "9",
    "--seeds",
    "1",
  );
  expect([code, scenarios.map(({ scenario }) => scenario)]).toEqual([0, SUITE_NAMES]);
  expect(new Set(said)).toEqual(new Set(["same: no decision changed"]));
});

it("sets a copy that has fair beside fair", async () => {
  const { said } = await verdicts("suite-ccd-crowded", "--model", editedModel(), "--seeds", "1");
  expect(said).toEqual(["same: no decision changed"]);
});

it("says plainly when no decision changed", async () => {
  const { stdout } = await mlb("compare", file(MIX), "--param", "minRuntimePercent=6");
  expect(stdout).toMatch(
    /^Simulated: minRuntimePercent=6 beside the shipped model.*\nNo decision changed: [^\n]*\n$/s,
  );
});

it("finds a copy that vetoes every move worse, and exits with 1", async () => {
  const { code, said } = await verdicts(
    "suite-even-4",
    "suite-uneven-12",
    "--model",
    firstReleaseCopy(VETO_ALL),
  );
  expect([code, said]).toEqual([1, ["same: no decision changed", expect.stringMatching(/^worse: slower/)]]);
});

it("finds a veto that does no harm better, and shows the harm that it removes", async () => {
  const { code, scenarios } = await verdicts("suite-uneven-13", "--model", firstReleaseCopy(FAIR_VETO));
  const [{ verdict, shipped, candidate }] = scenarios;
  expect([code, verdict, shipped.worstOff.name]).toEqual([0, "better", "lbm"]);
  expect(shipped.worstOff.cpuTime.mean).toBeLessThan(0.88);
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

it("keeps from the shipped model a scenario's parameter that only the candidate has", async () => {
  const path = file({ ...MIX, params: { thresholdPercent: 100, window: 2 } });
  expect((await verdicts(path, "--model", firstReleaseCopy(...TUNABLE))).said).toEqual([
    "same: no decision changed",
  ]);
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

it("names the scenario and the seed on which a candidate fails", async () => {
  const model = firstReleaseCopy(atEnd("while (decision.raw > 0) decision.topPid = 0;"));
  const { code, stderr } = await mlb("compare", "suite-even-4", "--model", model, "--seed", "7");
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/suite-even-4, seed 7: at 4 s, .*balance\.ts:\d+/),
  ]);
});

it("refuses bad input before it runs, and overwrites no scenario", async () => {
  const path = file(MIX);
  const before = readFileSync(path, "utf8");
  for (const [args, message] of [
    [[path, "nowhere.json"], "nowhere.json: no such scenario or file"],
    [["--param", "windows=3"], 'no parameter "windows"'],
    [[path, "--report", path], "writing it would destroy the other"],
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
