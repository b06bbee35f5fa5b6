import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { initModel, loadModel } from "../../../kernel-patch/index.js";
import { identityOf } from "../../../kernel-patch/model-copy/load.js";
import { offeredPolicies } from "../../../kernel-patch/model-copy/offered.js";
import { readSources } from "../../../kernel-patch/model-copy/sources.js";
import { MODEL_FOLDER } from "../../../kernel-patch/series/plan.js";
import { schemaOf } from "../../../model/balancer/shipped-core.js";
import { mlb } from "../../support/cli.js";
import { verifyJson } from "../../support/cores.js";
import { applied, generate } from "../../support/generate.js";
import { scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../../support/toy-tree.js";

function copyOf(policy?: string) {
  const directory = scratchDirectory();
  initModel(directory, { policy });
  return directory;
}

test.each([
  [["--policy", "blank"], "index.ts"],
  [["--policy", "fair"], "balance.ts"],
  [["--policy", "paper"], "balance.ts"],
  [[], "fair/balance.ts"],
])("init %j points at %s, and the copy loads with no warning", async (flags, entry) => {
  const copy = join(scratchDirectory(), "model");
  const { code, stdout } = await mlb("init", copy, ...flags);
  expect(code).toBe(0);
  expect(stdout).toContain(` ${join(copy, entry)}.\n`);
  const { warnings, core } = await loadModel(copy);
  expect(warnings).toEqual([]);
  expect(schemaOf(core).policies).toHaveLength(flags.length === 0 ? 2 : 1);
});

test("blank is one file of at most 40 lines, beside mlb's two", () => {
  const sources = readSources(copyOf("blank"));
  expect([...sources.keys()]).toEqual(["index.ts", "policy.ts", "subset.ts"]);
  expect(sources.get("index.ts").trimEnd().split("\n").length).toBeLessThanOrEqual(40);
});

test.each([
  ["fair", "fair", "suite-ccd-crowded"],
  ["fair", "fair", "suite-arrivals"],
  ["paper", "repaired", "i7-2600-mix1"],
  ["paper", "listing", "dynamic"],
])("a copy of %s decides as the variant %s does in %s", async (policy, variant, scenario) => {
  const [copy, trace] = [copyOf(policy), join(scratchDirectory(), "trace.jsonl")];
  const simulate = async (...flags) => {
    await mlb("simulate", scenario, "--duration", "120", "--trace", trace, ...flags);
    return readFileSync(trace, "utf8")
      .trimEnd()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line).decision);
  };
  const chosen = ["--param", `variant=${variant}`];
  const own = await simulate("--model", copy, ...(policy === variant ? [] : chosen));
  expect(JSON.stringify(own)).toContain('"swap"');
  expect(own).toEqual(await simulate(...chosen));
  const { json } = await verifyJson(trace, "--backend", "native", "--fuzz", "300", "--model", copy);
  expect(json.result).toBe("identical");
});

test.each([
  ["fair", "kernel-6.1-fair.jsonl.gz"],
  ["paper", "kernel-6.1.jsonl.gz"],
])("a copy of %s decides as a real kernel did", async (policy, trace) => {
  const path = packageFile("verify", "traces", trace);
  const { json } = await verifyJson(path, "--backend", "native", "--model", copyOf(policy));
  expect(json).toMatchObject({ result: "identical", swaps: expect.toSatisfy((swaps) => swaps > 0) });
});

test.each([...offeredPolicies(), undefined])(
  "%s goes into a tree and out again, without its base",
  async (policy) => {
    const copy = copyOf(policy);
    const tree = await applied(toyTree(), "--model", copy);
    const directory = join(tree, MODEL_FOLDER);
    expect(identityOf({ directory })).toBe(identityOf({ directory: copy }));
    expect(Object.keys(contentsUnder(directory)).filter((path) => /mlb-/.test(path))).toEqual([]);
    expect((await generate(tree, "--update", "--model", directory)).stderr).toMatch(/^Nothing to change/);
    expect((await mlb("init", "--upgrade", directory)).stderr).toContain("mlb generate --update");

    expect(contentsUnder(await applied(tree, "--update"))).toEqual(contentsUnder(await applied(toyTree())));
    await applied(tree, "--update", "--model", copy);
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree(), "--model", copy)));
    expect(contentsUnder(await applied(tree, "--remove"))).toEqual(contentsUnder(toyTree()));
  },
);

test("an unknown policy is refused with the known ones, and --upgrade takes none", async () => {
  const copy = join(scratchDirectory(), "model");
  expect(await mlb("init", copy, "--policy", "best")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("blank, fair, paper"),
  });
  expect(() => initModel(copy, { policy: "../report" })).toThrow("blank, fair, paper");
  expect((await mlb("init", copy, "--policy", "fair", "--upgrade")).stderr).toContain("cannot be used with");
  expect(existsSync(copy)).toBe(false);
});

test("a folder that was emptied with rm * keeps nothing of its last copy's base", () => {
  const copy = copyOf();
  for (const name of readdirSync(copy)) if (name[0] !== ".") rmSync(join(copy, name), { recursive: true });
  initModel(copy, { policy: "blank" });
  expect(contentsUnder(copy)).toEqual(contentsUnder(copyOf("blank")));
});

test("an edit of policy.ts is warned of, also where the policy fails for want of it", async () => {
  const copy = copyOf("blank");
  editFile(copy, "policy.ts", [/\n/g, "\r\n"]);
  expect((await loadModel(copy)).warnings).toEqual([]);
  editFile(copy, "policy.ts", ["export interface Task {", "$& rank: u32;"]);
  const warning = /policy.ts: mlb uses its own policy.ts/;
  expect((await loadModel(copy)).warnings).toEqual([expect.stringMatching(warning)]);
  editFile(copy, "index.ts", ["  const second", "  first.rank = 1;\n$&"]);
  await expect(loadModel(copy)).rejects.toThrow(warning);
});
