import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { cachePath } from "../../host/cache.js";
import { runOrFail } from "../../host/run.js";
import { debianTree } from "./kernel-trees.js";
import { editFile } from "./toy-tree.js";

export const HEADER = "kernel/sched/sched.h";
const BLOCK_HEADER = "include/linux/blkdev.h";
export const FAIR = "kernel/sched/fair.c";
/** Beside the unpacked tarball, whose files it shares. Each run uses the same copy in the cache. */
const TREE = cachePath("test-trees", "a user's linux");

/** Without the sources that no scheduler needs, which would take most of the time to copy. */
export async function realTree() {
  onTestFinished(() => rmSync(TREE, { recursive: true, force: true }));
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
  // Files of its own, so that an edit does not reach the cache.
  for (const path of [HEADER, BLOCK_HEADER, FAIR, "kernel/sched/Makefile", "init/Kconfig"]) {
    const text = readFileSync(join(TREE, path), "latin1");
    rmSync(join(TREE, path));
    editFile(TREE, path, text);
  }
  return TREE;
}
