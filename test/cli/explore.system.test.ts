// The simulator and the REPL, against the C and with an edited model.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { HELP } from "../../cli/repl/help.js";
import { initModel } from "../../kernel-patch/model-copy/init.js";
import { SCENARIO_NAMES } from "../../model/index.js";
import { MLB_ARGS, mlb } from "../support/cli.js";
import { repl } from "../support/repl.js";
import { scratchDirectory } from "../support/scratch.js";

function edit(path: string, before: string, after: string) {
  const text = readFileSync(path, "utf8");
  expect(text).toContain(before);
  writeFileSync(path, text.replace(before, after));
}

/** Has a copy skip the default policy in any real interval. */
const disable = (copy: string) =>
  edit(
    join(copy, "index.ts"),
    "  if (params.variant ===",
    "  if (interval.durationNs > 99) return;\n  if (params.variant ===",
  );

it("mlb verify accepts the trace of every built-in scenario, with its decisions", async () => {
  const directory = scratchDirectory();
  const total = { intervals: 0, swaps: 0 };
  for (const name of SCENARIO_NAMES) {
    const { stdout } = await mlb(
      "simulate",
      name,
      "--duration",
      "200",
      "--json",
      "--trace",
      join(directory, name),
    );
    for (const field of ["intervals", "swaps"]) total[field] += JSON.parse(stdout)[field];
  }
  const traces = SCENARIO_NAMES.map((name) => join(directory, name));
  const { stdout } = await mlb("verify", "--backend", "native", "--json", ...traces);
  expect(JSON.parse(stdout)).toMatchObject({ result: "identical", ...total, recorded: total.intervals });
  expect(total.swaps).toBeGreaterThan(20);
});

it("mlb simulate follows --model", async () => {
  const copy = scratchDirectory();
  initModel(copy);
  disable(copy);
  const swaps = async (...flags: string[]) =>
    JSON.parse((await mlb("simulate", "e5-2690-mix1", "--duration", "40", "--json", ...flags)).stdout).swaps;
  expect(await swaps()).toBeGreaterThan(0);
  expect(await swaps("--model", copy)).toBe(0);
});

it("the REPL reloads an edited model, survives a refused edit, and checks against the C", async () => {
  const copy = scratchDirectory();
  initModel(copy);
  function* script() {
    yield `scenario("e5-2690-mix1")\nrun(36.001)\nreload(${JSON.stringify(copy)})\n`;
    disable(copy);
    yield "reload()\n";
    edit(join(copy, "index.ts"), "> 99", "> Math.sqrt(2)");
    yield "reload()\nhistory()\ncheck()\n";
  }
  const { stdout, stderr, last } = await repl(script());
  expect(stdout).toMatch(
    /: 0 of \d+ decisions changed\n.*: 10 of 10 decisions changed, the first at step 1\nno actions so far\n/,
  );
  expect(stderr).toMatch(/^mlb: line 5: .*index\.ts:\d+:\d+/s);
  expect(last).toMatch(/^identical: 10 intervals, 0 swaps/);
});

it("every example of the help page runs, piped into a real process", () => {
  const cwd = scratchDirectory();
  initModel(join(cwd, "my-mlb"));
  const examples = Object.values(HELP).flatMap((section) => section.map(([code]) => code));
  const input = [...examples, 'void load("missing")', "6 * 7"].join("\n");
  const { status, stdout, stderr } = spawnSync(process.execPath, [...MLB_ARGS, "repl"], {
    cwd,
    input,
    encoding: "utf8",
  });
  expect(stderr).toBe(
    `mlb: line ${examples.length + 1}: missing: cannot read it: no such file or directory\n`,
  );
  expect(stdout).toMatch(/^0\.9\n[\s\S]*\nidentical: \d\d intervals[\s\S]*\ntrue\n42\n$/);
  expect(status).toBe(2);
});
