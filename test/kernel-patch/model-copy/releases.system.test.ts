// What earlier releases wrote: a copy, a simulated trace and a patched toy tree from each of 69935d9 and f7ca3ca.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { identityOf, loadModel } from "../../../kernel-patch/model-copy/load.js";
import { MODEL_FOLDER } from "../../../kernel-patch/series/plan.js";
import { policyOf } from "../../../model/schema/schema.js";
import { MockKernel } from "../../run/trial/mock-kernel.js";
import { mockTrial } from "../../run/trial/mock-trial.js";
import { mlb } from "../../support/cli.js";
import { verifyJson } from "../../support/cores.js";
import { applied, generate, refusal } from "../../support/generate.js";
import { secondReleaseCopy } from "../../support/policies.js";
import { repl } from "../../support/repl.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../../support/toy-tree.js";

const stored = (release: string, what: string) =>
  packageFile("test", "fixtures", `${release}-release-${what}`);
const SOME = expect.toSatisfy((count) => count > 0);

function treeOf(release: string) {
  const tree = scratchDirectory();
  execFileSync("tar", ["-xf", stored(release, "tree.tar.gz"), "-C", tree]);
  return tree;
}

const verifyCore = (tree: string, ...args: string[]) =>
  verifyJson("--backend", "native", "--core", join(tree, "kernel/sched"), ...args);

describe.each([
  ["first", "repaired", "i7-2600-mix1", "40"],
  ["second", "fair", "suite-bad-start", "32"],
])("the %s release's", (release, variant, scenario, seconds) => {
  const [copy, trace] = [stored(release, "copy"), stored(release, "trace.jsonl")];
  const isRevised = variant === "fair";
  const decisionsIn = (path: string) =>
    readFileSync(path, "utf8")
      .trimEnd()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line).decision);

  test.each([
    ["its copy", ["--model", copy]],
    ["the shipped model", []],
  ])(
    "trace verifies with %s, which is held to its decisions unless the policy has changed",
    async (_, flags) => {
      const { json } = await verifyJson(
        trace,
        ALGORITHM_CASES,
        "--backend",
        "native",
        "--fuzz",
        "500",
        ...flags,
      );
      expect(json).toMatchObject({ result: "identical", sources: [{ actions: { swap: SOME } }, {}, {}] });
      expect(json.sources[0].recorded).toBe(isRevised && flags.length === 0 ? 0 : json.sources[0].intervals);
      const report = join(scratchDirectory(), "report.html");
      expect(await mlb("replay", trace, "--report", report, ...flags)).toMatchObject({ code: 0 });
    },
  );

  test("copy simulates as it did, and as the shipped variant does unless that has changed", async () => {
    const [own, shipped] = ["own", "shipped"].map((name) => join(scratchDirectory(), name));
    const simulate = (...flags) => mlb("simulate", scenario, "--duration", seconds, "--trace", ...flags);
    await simulate(own, "--model", copy);
    await simulate(shipped, "--param", `variant=${variant}`);
    expect(isDeepStrictEqual(decisionsIn(own), decisionsIn(shipped))).toBe(!isRevised);
    // The simulator's counts have changed a little since the first release.
    const actionsIn = (path: string) => decisionsIn(path).map(({ actions }) => actions);
    expect(actionsIn(own)).toEqual(actionsIn(trace));
  });

  test("copy opens in the REPL with the defaults that it had, compares, and runs a command", async () => {
    const { last } = await repl(`reload(${JSON.stringify(copy)})\nconsole.log(JSON.stringify(params()))\n`);
    expect(JSON.parse(last)).toMatchObject({
      window: 20,
      utilTolerancePercent: 25,
      minRuntimePercent: 5,
      variant,
    });
    const { stdout } = await mlb(
      "compare",
      scenario,
      "--seeds",
      "2",
      "--baseline",
      copy,
      "--param",
      `variant=${variant}`,
    );
    expect(stdout.includes("No decision changed")).toBe(!isRevised);
    expect(await mlb("run", "--model", copy, "--assume", "true=1", "--", "true")).toMatchObject({ code: 0 });
  });

  test("tree is updated, to the shipped model or to its own, and removed, without --force", async () => {
    const unpatched = contentsUnder(await applied(treeOf(release), "--remove"));
    expect(Object.entries(unpatched).filter((file) => /mlb/i.test(file.join()))).toEqual([]);
    for (const flags of [[], ["--model", copy]]) {
      const clean = await applied(treeOf(release), "--remove");
      const updated = await applied(treeOf(release), "--update", ...flags);
      expect(contentsUnder(updated)).toEqual(contentsUnder(await applied(clean, ...flags)));
    }
    expect(await refusal(treeOf(release))).toContain("--update");
  });

  test("C is verified against its copy", async () => {
    const { json } = await verifyCore(treeOf(release), trace, "--fuzz", "500", "--model", copy);
    expect(json).toMatchObject({ result: "identical", swaps: SOME });
  });
});

test("the first release's C asks for its own model", async () => {
  expect(await verifyCore(treeOf("first"))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("give --model a copy from that release"),
  });
});

describe("the second release's model", () => {
  const identity = identityOf({ directory: stored("second", "copy") });

  test("comes back out of its tree", async () => {
    const tree = treeOf("second");
    const directory = join(tree, MODEL_FOLDER);
    await applied(tree, "--update", "--model", directory);
    expect(identityOf({ directory })).toBe(identity);
    expect((await mlb("doctor", "--model", directory)).stderr).toMatch(/behind.*mlb generate --update\n/);
  });

  test("is asked for by its C, in which it finds a hand edit", async () => {
    const tree = treeOf("second");
    expect(await verifyCore(tree)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`give --model the tree's own, which is ${MODEL_FOLDER}`),
    });
    const flags = ["--fuzz", "5000", "--model", join(tree, MODEL_FOLDER)];
    expect((await verifyCore(tree, ...flags)).json).toMatchObject({ result: "identical", swaps: SOME });
    editFile(tree, "kernel/sched/mlb_core.c", [/MLB_MARK_HUNGRY/g, "MLB_MARK_QUIET"]);
    expect((await verifyCore(tree, ...flags)).json.result).toBe("diverged");
  });

  test("does not pass for the shipped one in a trial, nor does its trial in a cover letter", async () => {
    const kernel = Object.assign(new MockKernel(), { model: identity });
    await expect(mockTrial({ kernel }).result).rejects.toThrow(`made from the model ${identity}`);
    const result = { ...(await mockTrial().result), model: identity };
    const flags = ["--cover-letter", "--trial", scratchFile("trial.json", JSON.stringify(result))];
    expect(await refusal(toyTree(), ...flags)).toContain(identity);
    const { patches } = await generate(toyTree(), ...flags, "--model", stored("second", "copy"));
    expect(patches).toHaveProperty(["0000-cover-letter.patch"]);
  });

  test("tells of its own fair, and not of the present one", async () => {
    const { schema } = (await loadModel(stored("second", "copy"))).core;
    const policy = policyOf(schema, { variant: "fair" });
    expect(policy).not.toHaveProperty("revision");
    expect(policy.description.join()).toContain("It swaps only tasks of one weight that got the same time");
    expect(schema).toMatchObject({ takesSleepers: false, asksForSteps: false, memory: [] });
  });

  test("is upgraded with a warning that its policy has changed", async () => {
    const copy = secondReleaseCopy();
    expect(await mlb("init", "--upgrade", copy)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("fair/index.ts is now revision 2 of its policy"),
    });
    expect(identityOf({ directory: copy })).toBe(identityOf({}));
    const { stdout } = await mlb(
      "verify",
      stored("second", "trace.jsonl"),
      "--backend",
      "native",
      "--model",
      copy,
    );
    expect(stdout).toContain(
      "to check them against the old policy: give --model a copy of the model that recorded it",
    );
  });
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
