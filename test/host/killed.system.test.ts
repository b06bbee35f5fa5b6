// Each writer gets SIGKILL at every step of its work in turn.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { afterEach, expect, test, vi } from "vitest";
import { propose } from "../../cli/generate/proposal.js";
import { cachedDirectory } from "../../host/cache.js";
import { writeFileAtomically } from "../../host/files.js";
import { withLock } from "../../host/lock.js";
import { loadModel, recoverTree, upgradeModel, writeSeries } from "../../kernel-patch/index.js";
import { BUILT } from "../support/built.js";
import { mlb } from "../support/cli.js";
import { applied, generate } from "../support/generate.js";
import { firstReleaseCopy } from "../support/policies.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../support/toy-tree.js";

const PRELOAD = new URL("../support/killed-at.mjs", import.meta.url).href;

afterEach(() => vi.unstubAllEnvs());

/** Runs `code` with a built module as `unit`. False if it had fewer steps, and so ended by itself. */
function killedAt(step, module, code, ...args) {
  const script = `import fs from "node:fs"; import v8 from "node:v8"; const [, module, ...args] = process.argv;
    const unit = await import(module); ${code}`;
  const { signal, status, stderr } = spawnSync(
    process.execPath,
    ["--import", PRELOAD, "--input-type=module", "-e", script, join(BUILT, module), ...args],
    { env: { ...process.env, KILL_AT: `${step}` }, encoding: "utf8" },
  );
  if (signal !== "SIGKILL") expect(status, stderr).toBe(0);
  return signal === "SIGKILL";
}

const WRITE =
  "unit.writeSeries(v8.deserialize(fs.readFileSync(args[0])), { applyTo: args[1], out: args[2] })";

/** Each file adds steps, and each step a process. */
async function smallModel() {
  const folder = scratchDirectory();
  await mlb("init", folder, "--policy", "blank");
  return folder;
}

/** A run of `generate --apply --out`, made once and then written by a process that can be killed. */
async function runOn(original, flags, model) {
  const { change } = await propose({ kernel: original, ...flags }, await loadModel(model));
  const saved = scratchFile("change", serialize({ patches: change.patches, files: change.files }));
  const work = scratchDirectory();
  const [tree, out] = [join(work, "tree"), join(work, "out")];
  const kill = (step) => {
    for (const folder of [tree, out]) rmSync(folder, { recursive: true, force: true });
    cpSync(original, tree, { recursive: true });
    return killedAt(step, "kernel-patch/series/write.js", WRITE, saved, tree, out);
  };
  kill(0);
  const [before, after, patches] = [original, tree, out].map(contentsUnder);
  return { change, tree, out, kill, before, after, patches };
}

test.each([
  ["--apply", () => toyTree(), {}],
  ["--update", (model) => applied(toyTree(), "--model", model), { update: true, platform: "i7-2600" }],
  ["--remove", (model) => applied(toyTree(), "--model", model), { remove: true }],
])("%s loses no file at any step, and the next run leaves all of it or none", async (_, start, flags) => {
  const model = await smallModel();
  const { change, tree, out, kill, before, after, patches } = await runOn(await start(model), flags, model);
  let [step, halfDone] = [1, 0];
  for (; kill(step); step++) {
    const now = contentsUnder(tree);
    const paths = Object.keys({ ...before, ...after }).filter((path) => before[path] || after[path]);
    expect(paths.filter((path) => now[path] !== before[path] && now[path] !== after[path])).toEqual([]);
    const isWhole = paths.every((path) => now[path] === after[path]);
    if (!isWhole && paths.some((path) => now[path] !== before[path])) halfDone++;

    await recoverTree(tree);
    expect(contentsUnder(tree), `step ${step}`).toEqual(isWhole ? after : before);
    writeSeries(change, { out });
    expect(contentsUnder(out), `step ${step}`).toEqual(patches);
  }
  expect(halfDone).toBe(change.files.size - 1);
});

/** The first step that leaves the series half in. */
function halfway({ kill, tree, before }, path) {
  let step = 120;
  while (!kill(step) || contentsUnder(tree)[path] !== before[path]) step -= 4;
  while (kill(step) && contentsUnder(tree)[path] === before[path]) step++;
  return step;
}

test("any mlb generate sets the tree right first, even if it is killed at that too", async () => {
  const model = await smallModel();
  const run = await runOn(toyTree(), {}, model);
  const { tree, kill, before, after } = run;
  const step = halfway(run, "kernel/sched/Makefile");
  expect((await mlb("live", "--kernel", tree)).stderr).toContain("the next mlb generate sets the tree right");
  expect((await generate(tree, "--apply", "--model", model)).stderr).toMatch(
    /^A run was interrupted.*\nApplied to/s,
  );
  expect(contentsUnder(tree)).toEqual(after);

  kill(step);
  const removal = await mlb("generate", "--kernel", tree, "--remove", "--apply");
  expect(removal).toMatchObject({ code: 0, stderr: expect.stringContaining("Nothing of MLB is left") });
  expect(contentsUnder(tree)).toEqual(before);

  kill(step);
  editFile(tree, "kernel/sched/mlb.c", "Mine.\n");
  const halfIn = scratchDirectory();
  cpSync(tree, halfIn, { recursive: true });
  let undoStep = 1;
  while (killedAt(undoStep++, "host/journal.js", "unit.settleInterrupted(args[0])", tree)) {
    expect(Object.keys(contentsUnder(tree))).toEqual(expect.arrayContaining(Object.keys(before)));
    await recoverTree(tree);
    expect(contentsUnder(tree)).toEqual({ ...before, "kernel/sched/mlb.c": "Mine.\n" });
    cpSync(halfIn, tree, { recursive: true });
  }
  expect(undoStep).toBeGreaterThan(run.change.files.size);
});

test("mlb init can be run again", async () => {
  const [whole, folder] = [scratchDirectory(), join(scratchDirectory(), "model")];
  await mlb("init", whole);
  let step = 1;
  while (killedAt(step++, "kernel-patch/model-copy/init.js", "unit.initModel(args[0])", folder)) {
    await mlb("init", folder);
    expect(contentsUnder(folder)).toEqual(contentsUnder(whole));
    rmSync(folder, { recursive: true });
  }
  expect(step).toBeGreaterThan(readdirSync(whole).length);
});

test("mlb init --upgrade can be run again, and until then the copy is refused", async () => {
  const whole = scratchDirectory();
  await mlb("init", whole, "--policy", "paper");
  const code = "await unit.upgradeModel(args[0])";
  let step = 4;
  // Every seventh step reaches each stage of the writing.
  for (; ; step += 7) {
    const copy = firstReleaseCopy();
    if (!killedAt(step, "kernel-patch/model-copy/upgrade.js", code, copy)) break;
    await expect(loadModel(copy)).rejects.toThrow("has not finished");
    await upgradeModel(copy);
    expect(contentsUnder(copy)).toEqual(contentsUnder(whole));
  }
  expect(step).toBeGreaterThan(readdirSync(whole).length);
});

test("an output is the old one or the new, and the next run clears its draft", () => {
  const folder = scratchDirectory();
  const path = join(folder, "report");
  writeFileAtomically(path, "old");
  let step = 1;
  while (killedAt(step++, "host/files.js", 'unit.writeFileAtomically(args[0], "new")', path)) {
    expect(contentsUnder(folder).report).toBe("old");
    writeFileAtomically(path, "old");
    expect(contentsUnder(folder)).toEqual({ report: "old" });
  }
  expect(step).toBe(5);
});

test("a cache entry that was half made is not used, and is cleared", async () => {
  const code =
    'await unit.cachedDirectory("kind", [], async (draft) => fs.writeFileSync(draft + "/file", "whole"))';
  let step = 0;
  for (let isKilled = true; isKilled; ) {
    vi.stubEnv("XDG_CACHE_HOME", scratchDirectory());
    isKilled = killedAt(++step, "host/cache.js", code);
    const entry = await cachedDirectory("kind", [], async (draft) =>
      writeFileSync(join(draft, "file"), "whole"),
    );
    expect(contentsUnder(entry)).toEqual({ file: "whole" });
    expect(readdirSync(join(entry, ".."))).toHaveLength(1);
  }
  expect(step).toBeGreaterThan(6);
});

test("a lock goes with the process that held it", async () => {
  const path = join(scratchDirectory(), "lock");
  const code = "await unit.withLock(args[0], () => {}, async () => fs.rmSync(args[0] + 2))";
  expect(killedAt(1, "host/lock.js", code, path)).toBe(true);
  expect(await withLock(path, vi.fn(), async () => "held")).toBe("held");
});

test("a Ctrl-C is not lost while work in a scratch folder never pauses", () => {
  const script = `const { withScratchDirectory } = await import(process.argv[1]);
    await withScratchDirectory(async () => process.kill(process.pid, "SIGINT"));
    console.log("it went on");`;
  const args = ["--input-type=module", "-e", script, join(BUILT, "host/files.js")];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({ status: 130, stdout: "" });
});
