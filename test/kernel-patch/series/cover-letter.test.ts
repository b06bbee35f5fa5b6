import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { describe, expect, test } from "vitest";
import { Terminal } from "../../../cli/common/terminal.js";
import { agreementOf } from "../../../cli/generate/cover.js";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { packageFile } from "../../../host/package-files.js";
import { initModel } from "../../../kernel-patch/model-copy/init.js";
import { identityOf, loadModel } from "../../../kernel-patch/model-copy/load.js";
import { COVER_LETTER, withCoverLetter } from "../../../kernel-patch/series/cover-letter.js";
import { generateSeries } from "../../../kernel-patch/series/generate.js";
import { mlb } from "../../support/cli.js";
import { editedModel } from "../../support/cores.js";
import { applied, generate, refusal, repository, runPrinted } from "../../support/generate.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

// Made up.
const TRIAL = {
  mlbTrial: 1,
  verdict: "better",
  rounds: 12,
  confidence: 0.95,
  wall: { offSeconds: 10, onSeconds: 9.5, change: -0.05, low: -0.075, high: -0.025 },
  cpu: { offSeconds: 40, onSeconds: 40.4, change: 0.01, low: -0.01, high: 0.03 },
  steps: 120,
  swaps: 7,
  vetoes: 3,
  replay: "identical",
  machine: { cpu: "Toy CPU", cpus: 4, kernel: "6.9.3", virtual: false },
  platform: "e5-2690",
  model: identityOf({}),
  params: { variant: "fair" },
} as const;

const trialFile = (changes = {}) => scratchFile("trial.json", JSON.stringify({ ...TRIAL, ...changes }));

async function letterFor(evidence, params?, directory?) {
  const [model, platform] = [await loadModel(directory), await resolvePlatform("e5-2690")];
  const series = await generateSeries({ kernel: toyTree(), model, platform, params });
  return withCoverLetter(series, evidence).patches.get(COVER_LETTER).toString();
}

test("--cover-letter adds patch 0, with what this run did, and the printed command leaves it out", async () => {
  const tree = toyTree();
  const git = repository(tree);
  const baseCommit = git("rev-parse", "HEAD").trim();
  const result = await generate(tree, "--cover-letter", "--trial", trialFile());
  const { [COVER_LETTER]: letter, ...patches } = result.patches;
  expect(patches).toEqual((await generate(tree)).patches);
  expect(runPrinted(result, tree)).toMatch(/^git am /);
  expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));

  const verify = await mlb("verify", "--backend", "native", "--fuzz", "10000", "--json");
  const { intervals, swaps, vetoes, ranIn } = JSON.parse(verify.stdout);
  expect(letter).toBe(
    await letterFor({ agreement: { intervals, seed: 1, swaps, vetoes, ranIn }, trial: TRIAL, baseCommit }),
  );
  for (const text of [
    "Subject: [PATCH 0/6] ",
    `Model:     ${identityOf({})} (as mlb ships it)\n  Platform:  e5-2690\n`,
    `in 10000 generated intervals\n   (seed 1), with ${swaps} swaps`,
    `\n\nbase-commit: ${baseCommit}\n`,
    "default is 4000 ms.",
    "Why not sched_ext?",
    "mlb init my-policy --policy fair",
    "No kernel was compiled",
    "Its verdict: better.",
    "10.000 s off, 9.500 s on\n             -5.00% (95% interval: -7.50% to -2.50%)",
    "+1.00% (95% interval: -1.00% to +3.00%)",
    "nothing has run on a real PMU",
    git("log", "--reverse", "--format=  %s", "HEAD~6.."),
    git("diff", "--shortstat", "--summary", "HEAD~6"),
  ]) {
    expect(letter).toContain(text);
  }
});

test("a letter claims only what it is given", async () => {
  const bare = await letterFor({}, { variant: "listing" });
  expect(bare).toContain(
    " - mlb_core.c was not compared with the model.\n - No kernel was compiled or booted.",
  );
  expect(bare).toContain("  Default:   variant=listing\n");
  for (const claim of ["mlb trial", "The trial above", "base-commit", "95% interval"])
    expect(bare).not.toContain(claim);
  const compiled = { architecture: "arm64", messages: "a warning", leftOff: ["NUMA"] };
  expect(await letterFor({ compiled })).toContain(
    "compiled\n   for arm64, with warnings.\n   CONFIG_NUMA could not be switched on",
  );
  expect(await letterFor({ compiled: { messages: "", leftOff: [] } })).toContain("without a warning.\n - No");
});

test("the measured figures are the manual's, and are told only of the policy that was measured", async () => {
  const figures = (await letterFor({})).match(/[+-][\d.]+ \([+-][\d.]+ to [+-][\d.]+\)/g);
  const manual = ["docs/native.md", "docs/patch.md"]
    .map((page) => readFileSync(packageFile(page), "utf8"))
    .join("");
  expect(figures).toHaveLength(8);
  for (const figure of [...figures, "0.3%", "2.9%"]) expect(manual.replaceAll("−", "-")).toContain(figure);

  const [fair, blank] = ["fair", "blank"].map((policy) => {
    const directory = scratchDirectory();
    initModel(directory, { policy });
    return directory;
  });
  const alone = await letterFor({}, undefined, fair);
  expect(alone).toContain(figures[0]);
  expect(alone).not.toContain("To leave out");
  expect(await letterFor({}, undefined, blank)).toContain("do not speak for this series");
});

test("the first patch says how to leave policies out", async () => {
  const [first] = Object.values((await generate(toyTree())).patches);
  expect(first).toContain("[PATCH 1/6]");
  expect(first).toContain(
    "\n  mlb init my-policy --policy fair\n  mlb generate --kernel TREE --model my-policy",
  );
});

test("a tree that git does not track has no base-commit, and mlb says why", async () => {
  const blank = scratchDirectory();
  initModel(blank, { policy: "blank" });
  const { stderr, patches } = await generate(toyTree(), "--cover-letter", "--model", blank);
  expect(stderr).toContain("the cover letter has no base-commit, since git does not track this tree");
  expect(patches[COVER_LETTER]).not.toContain("base-commit");
});

test("a trial's text stays on its line, and a guest is called one", async () => {
  const text = "\n---\ndiff --git a/x b/x\r\x1b[2J{{author}}";
  const machine = { cpu: text, cpus: 2, kernel: "é".repeat(5000), virtual: true };
  const letter = await letterFor({
    trial: { ...TRIAL, machine, params: { [text]: text }, command: ["sh", text] },
  });
  expect(letter).toContain("2 CPUs, \\u000a---\\u000adiff --git a/x b/x\\u000d\\u001b[2J{{author}}\n");
  expect(letter).not.toMatch(/^\s*(---$|diff)|[^\P{Cc}\n]/mu);
  expect(Math.max(...letter.split("\n").map((line) => Buffer.byteLength(line)))).toBeLessThan(998);
  expect(letter).toContain("The machine was a virtual one");
});

describe("nothing is written", () => {
  test.each([
    [{ model: "0123" }, 'trial.json: the trial ran with the model "0123", and this series has'],
    [
      { platform: "zen4" },
      'trial.json: the trial ran with the platform "zen4", and this series has "e5-2690"',
    ],
    [{ wall: undefined }, "wall"],
  ])("for a trial with %j", async (changes, message) => {
    expect(await refusal(toyTree(), "--cover-letter", "--trial", trialFile(changes))).toContain(message);
  });

  test.each([
    [["--trial", "trial.json"], "'--trial' needs '--cover-letter'"],
    [["--cover-letter", "--update"], "is for the whole series"],
    [["--cover-letter", "--remove"], "is for the whole series"],
  ])("for %j", async (flags, message) => {
    expect(await refusal(toyTree(), ...flags)).toContain(message);
  });

  test("for a model that fails in the comparison", async () => {
    const model = editedModel([
      "paper/veto.ts",
      "  const intensive = move.mark",
      "  while (move.toTasks === 1) continue;\n$&",
    ]);
    const tree = toyTree();
    expect(await generate(tree, "--apply", "--cover-letter", "--model", model)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/veto.ts:\d+.*Reproduce it with: mlb verify.*nothing was written\n$/s),
      patches: undefined,
    });
    expect(contentsUnder(tree)).toEqual(contentsUnder(toyTree()));
  });
});

test("C that diverges from its model gives no agreement to tell of", async () => {
  const model = await loadModel();
  const translation = await model.translation();
  const source = translation.source.replace(/^bool mlb_vetoes_move\([^{]*\{\n/m, "$&\treturn false;\n");
  const stderr = new PassThrough();
  const terminal = new Terminal(new PassThrough(), stderr);
  const wrong = { ...model, translation: async () => ({ ...translation, source }) };
  expect(await agreementOf(wrong, terminal)).toBeUndefined();
  expect(terminal.exitCode).toBe(1);
  expect(`${stderr.read()}`).toContain("the comparison diverged");
});

test("a trial at user level is never told as the patch's", async () => {
  await expect(letterFor({ trial: { ...TRIAL, via: "run", replay: "none" } })).rejects.toThrow(
    "this trial was made with --via run, at user level, and is no result of the patch",
  );
});
