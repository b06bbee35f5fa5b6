import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { run, runOrFail } from "../../../host/run.js";
import { HOOKED_FILES } from "../../../kernel-patch/series/plan.js";
import { withPatchedCopy } from "../../../kernel-patch/tree/patched-copy.js";
import { mlb } from "../../support/cli.js";
import {
  compileIn,
  DEBUG_OBJECTS,
  diagnosticsIn,
  NEW_OBJECTS,
  STOCK_OBJECTS,
  withPatched,
  X86_FULL,
} from "../../support/compile.js";
import { DEBIAN_SERIES, debianTarball, debianTree } from "../../support/kernel-trees.js";
import { scratchDirectory } from "../../support/scratch.js";
import { contentsUnder } from "../../support/toy-tree.js";

const contentsOf = (root, paths) => paths.map((path) => readFileSync(join(root, path), "latin1"));

describe.each(DEBIAN_SERIES)("Debian's linux-source-%s", (series) => {
  async function patchesFor(kernel, ...flags) {
    const out = scratchDirectory();
    const { code, stderr } = await mlb("generate", "--kernel", kernel, "--out", out, ...flags);
    expect(code, stderr).toBe(0);
    expect(stderr).not.toContain("warning");
    return readdirSync(out)
      .sort()
      .map((name) => join(out, name));
  }

  /** The real files that the generator reads, without the other 80,000. */
  async function excerpt() {
    const copy = scratchDirectory();
    for (const path of [...HOOKED_FILES, "Makefile", "kernel/sched/sched.h"]) {
      cpSync(join(await debianTree(series), path), join(copy, path));
    }
    return copy;
  }

  test("git am, patch -p1 and --apply give the same tree", async () => {
    const patches = await patchesFor(await debianTree(series));
    const [byGit, byPatch, applied] = [await excerpt(), await excerpt(), await excerpt()];
    const git = (...args) =>
      runOrFail("git", ["-c", "user.name=mlb", "-c", "user.email=mlb@test.invalid", ...args], { cwd: byGit });
    await git("init", "-q");
    await git("add", ".");
    await git("commit", "-qm", "Before");
    await git("am", "--whitespace=error", ...patches);
    for (const patch of patches) {
      expect(await runOrFail("patch", ["-p1", "--fuzz=0", "-i", patch], { cwd: byPatch })).not.toContain(
        "offset",
      );
    }
    await patchesFor(applied, "--apply");

    expect(contentsUnder(byPatch)).toEqual(contentsUnder(byGit));
    expect(contentsUnder(applied)).toEqual(contentsUnder(byGit));
    const [added, removed] = (await git("diff", "--numstat", "HEAD~5", "--", "kernel/sched/fair.c")).split(
      "\t",
    );
    expect(Number(added) + Number(removed)).toBeLessThanOrEqual(15);
    expect(await git("log", "-1", "--format=%s", "HEAD~1")).toBe(
      "sched/fair: Hook up memory-aware load balancing\n",
    );
  });

  test("the tarball gives the same bytes as its tree", async () => {
    const fromTree = await patchesFor(await debianTree(series));
    // Or mlb would find that very tree in the cache.
    vi.stubEnv("XDG_CACHE_HOME", scratchDirectory());
    onTestFinished(() => void vi.unstubAllEnvs());
    const fromTarball = await patchesFor(debianTarball(series));
    expect(contentsOf("", fromTarball)).toEqual(contentsOf("", fromTree));
  });

  test("checkpatch --strict asks only about MAINTAINERS, which covers kernel/sched already", async () => {
    const cwd = await debianTree(series);
    const flags = ["--strict", "--no-signoff", "--terse", "--show-types", "--no-summary"];
    const { stdout } = await run("perl", ["scripts/checkpatch.pl", ...flags, ...(await patchesFor(cwd))], {
      cwd,
    });
    const kinds = stdout
      .trim()
      .split("\n")
      .map(
        (line) => /(ERROR|WARNING|CHECK):(?!FILE_PATH_CHANGES).*|FILE_PATH_CHANGES/.exec(line)?.[0] ?? line,
      );
    expect(new Set(kinds)).toEqual(new Set(["FILE_PATH_CHANGES"]));
  });

  test("at W=1 there is no new warning, with the option on or off, and sparse finds nothing of ours", async () => {
    const stock = await withPatchedCopy({ kernel: debianTarball(series), files: new Map() }, (copy) =>
      compileIn(copy, { options: X86_FULL, objects: STOCK_OBJECTS }),
    );
    await withPatched(debianTarball(series), async (copy) => {
      const off = await compileIn(copy, { options: `${X86_FULL} SCHED_MLB=n`, objects: STOCK_OBJECTS });
      const options = `${X86_FULL} SCHED_MLB`;
      const on = await compileIn(copy, { options, objects: STOCK_OBJECTS });
      const added = await compileIn(copy, {
        options,
        objects: [...NEW_OBJECTS, ...DEBUG_OBJECTS],
        flags: ["C=1"],
      });

      for (const { warnings } of [off, on]) {
        expect(diagnosticsIn(warnings).sort()).toEqual(diagnosticsIn(stock.warnings).sort());
      }
      // Where sched.h has idle_rq(), it gives this in any caller of sched_core_cookie_match().
      const ofIdleRq =
        "sched.h: error: incompatible types in comparison expression (different address spaces):";
      // The scheduler's double_rq_unlock() gives this in any function that calls it.
      const ofAttempt =
        "mlb_migrate.c: warning: context imbalance in 'sched_mlb_attempt' - different lock contexts for basic block";
      expect(diagnosticsIn(added.warnings).sort()).toEqual(
        [ofAttempt, ...(series === "6.1" ? [] : [ofIdleRq, ofIdleRq])].sort(),
      );
      const hooks = ({ needed }) => [...new Set(needed.filter((name) => name.includes("mlb")))].sort();
      expect(hooks(off)).toEqual([]);
      expect(hooks(on)).toEqual([
        "__sched_mlb_account",
        "__sched_mlb_trigger",
        "__sched_mlb_vetoes",
        "sched_mlb_key",
      ]);
    });
  });
});
