import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { initModel } from "../../../kernel-patch/index.js";
import { mlb } from "../../support/cli.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

function copyWith(...edits) {
  const directory = scratchDirectory();
  initModel(directory);
  for (const [file, from, to] of edits) {
    const text = readFileSync(join(directory, file), "utf8");
    expect(text).toContain(from);
    writeFileSync(join(directory, file), text.replace(from, to));
  }
  return directory;
}

test("an unedited copy replays as the shipped model does", async () => {
  const replay = (...flags) => mlb("replay", "--json", ALGORITHM_CASES, ...flags);
  expect(await replay("--model", copyWith())).toEqual(await replay());
});

test("a copy may add state of its own, which starts at zero in the model and in the C", async () => {
  const copy = copyWith(
    ["contention.ts", "interface State {", "interface State {\n  wasBusy: boolean;"],
    [
      "paper/balance.ts",
      "  markTasks(step);",
      "  if (state.wasBusy === false) decision.topPid = 7;\n  state.wasBusy = decision.raw > 0;\n  markTasks(step);",
    ],
  );
  const { stdout } = await mlb("verify", "--backend", "native", "--fuzz", "500", "--json", "--model", copy);
  expect(JSON.parse(stdout).result).toBe("identical");
});

test("a folder that is no copy is bad input", async () => {
  const { code, stderr } = await mlb("replay", ALGORITHM_CASES, "--model", scratchDirectory());
  expect(code).toBe(2);
  expect(stderr).toContain("mlb init");
});

test("an edited copy of the model changes the replay and the patch alike", async () => {
  const copy = join(scratchDirectory(), "model");
  expect((await mlb("init", copy)).code).toBe(0);
  const path = join(copy, "paper/balance.ts");
  writeFileSync(
    path,
    readFileSync(path, "utf8").replace("step.decision.predicted === 0", "step.decision.predicted <= 1"),
  );
  const interval = { durationNs: 10, cpus: "0-1", bufferFull: 1, traffic: 1, tasks: [] };
  const header = { mlbTrace: 1, params: { inclinationPpm: 1_000_000, baselinePpm: 0 } };
  const trace = scratchFile("trace", `${JSON.stringify(header)}\n${JSON.stringify(interval)}\n`);

  const stop = async (...flags) => JSON.parse((await mlb("replay", "--json", trace, ...flags)).stdout).stop;
  expect([await stop(), await stop("--model", copy)]).toEqual(["no-candidate", "no-contention"]);
  const out = scratchDirectory();
  await mlb("generate", "--kernel", toyTree(), "--out", out, "--model", copy);
  expect(Object.values(contentsUnder(out)).join("")).toContain("+\tif (step->decision->predicted <= 1)\n");
  expect(await mlb("init", copy)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not an empty folder"),
  });
});
