import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { mlb } from "../../support/cli.js";
import { verifyJson } from "../../support/cores.js";
import { applied } from "../../support/generate.js";
import { repl } from "../../support/repl.js";
import { ALGORITHM_CASES, scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

const COPY = packageFile("test", "fixtures", "first-release-copy");

test("a copy of the first release decides as that release recorded, in the model and in the C", async () => {
  const { json } = await verifyJson(ALGORITHM_CASES, "--backend", "native", "--fuzz", "500", "--model", COPY);
  expect(json).toMatchObject({ result: "identical", swaps: expect.toSatisfy((swaps) => swaps > 0) });
  expect(await mlb("replay", ALGORITHM_CASES, "--model", COPY)).toMatchObject({ code: 0 });
});

test("it simulates, opens in the REPL and makes a patch, with the defaults that it had", async () => {
  const run = await mlb("simulate", "i7-2600-mix1", "--duration", "20", "--json", "--model", COPY);
  expect(JSON.parse(run.stdout).swaps).toBeGreaterThan(0);
  const defaults = { window: 20, utilTolerancePercent: 25, minRuntimePercent: 5, variant: "repaired" };
  const { last } = await repl(`reload(${JSON.stringify(COPY)})\nconsole.log(JSON.stringify(params()))\n`);
  expect(JSON.parse(last)).toMatchObject(defaults);
  const files = contentsUnder(await applied(toyTree(), "--model", COPY));
  expect(files["kernel/sched/mlb_params.c"]).toContain("util_tolerance_percent");
});

test("mlb init records the release, and a copy from a later format asks for an upgrade", async () => {
  const copy = join(scratchDirectory(), "model");
  await mlb("init", copy);
  const path = join(copy, "mlb-model.json");
  const origin = JSON.parse(readFileSync(path, "utf8"));
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  expect(origin).toEqual({ mlbModel: 1, release: version, core: expect.stringMatching(/^[0-9a-f]{20}$/) });

  writeFileSync(path, JSON.stringify({ mlbModel: 2 }));
  expect(await mlb("replay", ALGORITHM_CASES, "--model", copy)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/mlb-model.json: mlbModel: the copy is version 2.*upgrade mlb/),
  });
});
