// What earlier releases wrote: a copy, a simulated trace and a patched toy tree from each of 69935d9 and f7ca3ca.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { identityOf } from "../../../kernel-patch/model-copy/load.js";
import { MODEL_FOLDER } from "../../../kernel-patch/series/plan.js";
import { MockKernel } from "../../run/trial/mock-kernel.js";
import { mockTrial } from "../../run/trial/mock-trial.js";
import { mlb } from "../../support/cli.js";
import { verifyJson } from "../../support/cores.js";
import { applied, generate, refusal } from "../../support/generate.js";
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
  const decisionsIn = (path: string) =>
    readFileSync(path, "utf8")
      .trimEnd()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line).decision);

  test.each([
    ["its copy", ["--model", copy]],
    ["the shipped model", []],
  ])("trace is decided as it was recorded by %s, in the model and in the C", async (_, flags) => {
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
    const report = join(scratchDirectory(), "report.html");
    expect(await mlb("replay", trace, "--report", report, ...flags)).toMatchObject({ code: 0 });
  });

  test("copy simulates as it did, and as the shipped variant does", async () => {
    const [own, shipped] = ["own", "shipped"].map((name) => join(scratchDirectory(), name));
    const simulate = (...flags) => mlb("simulate", scenario, "--duration", seconds, "--trace", ...flags);
    await simulate(own, "--model", copy);
    await simulate(shipped, "--param", `variant=${variant}`);
    expect(decisionsIn(own)).toEqual(decisionsIn(shipped));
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
    expect(stdout).toContain("No decision changed");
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

  // If this fails, stored-releases.ts must stop taking the one for the other.
  test("decides in its C as the shipped model does, and a hand edit there is found", async () => {
    const tree = treeOf("second");
    expect((await verifyCore(tree, "--fuzz", "5000")).json).toMatchObject({
      result: "identical",
      swaps: SOME,
    });
    editFile(tree, "kernel/sched/mlb_core.c", [/MLB_MARK_HUNGRY/g, "MLB_MARK_QUIET"]);
    expect((await verifyCore(tree, "--fuzz", "5000")).json.result).toBe("diverged");
  });

  test("passes for the shipped one in a trial, which a cover letter may then tell", async () => {
    const result = await mockTrial({ kernel: Object.assign(new MockKernel(), { model: identity }) }).result;
    expect(result).toMatchObject({ model: identity, replay: "identical" });
    const flags = ["--cover-letter", "--trial", scratchFile("trial.json", JSON.stringify(result))];
    const { patches } = await generate(toyTree(), ...flags);
    expect(patches["0000-cover-letter.patch"]).toContain(`another release's text of the model, ${identity}`);
    expect(await refusal(toyTree(), ...flags, "--model", stored("first", "copy"))).toContain(identity);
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
