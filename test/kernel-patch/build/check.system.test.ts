import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { cachePath } from "../../../host/cache.js";
import { runOrFail } from "../../../host/run.js";
import { mlb } from "../../support/cli.js";
import { generate } from "../../support/generate.js";
import { debianTree } from "../../support/kernel-trees.js";
import { editFile } from "../../support/toy-tree.js";

const HEADER = "kernel/sched/sched.h";
/** Beside the unpacked tarball, whose files it shares. Each run uses the same copy in the cache. */
const TREE = cachePath("test-trees", "a user's linux");

afterAll(() => rmSync(TREE, { recursive: true, force: true }));

/** Without the sources that no scheduler needs, which would take most of the time to copy. */
async function realTree() {
  rmSync(TREE, { recursive: true, force: true });
  await runOrFail("mkdir", ["-p", TREE]);
  await runOrFail("cp", ["-alT", await debianTree("6.1"), TREE]);
  const bulk = ["drivers", "Documentation", "sound", "fs", "net", "arch"].map((name) => join(TREE, name));
  const needed = [
    "-name",
    "Kconfig*",
    "-o",
    "-name",
    "Makefile*",
    "-o",
    "-name",
    "Kbuild*",
    "-o",
    "-name",
    "index.rst",
  ];
  await runOrFail("find", [
    ...bulk,
    "-type",
    "f",
    "!",
    "(",
    ...needed,
    "-o",
    "-path",
    "*/arch/x86/*",
    ")",
    "-delete",
  ]);
  // A file of its own, so that an edit does not reach the cache.
  const header = readFileSync(join(TREE, HEADER), "latin1");
  rmSync(join(TREE, HEADER));
  editFile(TREE, HEADER, header);
  return TREE;
}

test("--check stops at a tree that the glue does not fit, and passes once that is mended", async () => {
  const tree = await realTree();
  // The stock scheduler still compiles, as when a new kernel changes what only the glue reaches into.
  editFile(tree, HEADER, [/^\tint\s+throttle_count;$/m, "#ifndef _KERNEL_SCHED_MLB_INTERNAL_H\n$&\n#endif"]);
  const broken = await generate(tree, "--check", "--apply");
  expect(broken, broken.stderr).toMatchObject({ code: 1, stdout: "", patches: undefined });
  expect(broken.stderr).toMatch(/^kernel\/sched\/mlb_internal\.h:\d+:\d+: error: .*throttle_count/m);
  expect(broken.stderr).toMatch(/does not compile for x86; nothing was written\n$/);
  expect(existsSync(join(tree, "kernel/sched/mlb.c"))).toBe(false);

  editFile(tree, HEADER, ["#ifndef _KERNEL_SCHED_MLB_INTERNAL_H", "#if 1"]);
  const mended = await generate(tree, "--check", "--apply");
  expect(mended.code, mended.stderr).toBe(0);
  expect(mended.stderr).toContain("The patched files compile for x86.");
  expect(mended.stderr).not.toContain("warning");
  expect(await runOrFail("find", [tree, "-name", "*.o", "-o", "-name", ".config"])).toBe("");

  vi.stubEnv("CROSS_COMPILE", "absent-");
  onTestFinished(() => void vi.unstubAllEnvs());
  const noCompiler = await mlb("generate", "--kernel", tree, "--update", "--check");
  expect(noCompiler.code, noCompiler.stderr).toBe(3);
  expect(noCompiler.stderr).toContain("absent-gcc");
});
