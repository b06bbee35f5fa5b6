import {
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { syncTree } from "../../../kernel-patch/tree/sync.js";
import { scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

test("a copy follows its tree, skips what a build left, and keeps the times of unchanged files", () => {
  const [tree, copy] = [toyTree(), scratchDirectory()];
  const manifest = join(scratchDirectory(), "manifest.json");
  const sync = () => syncTree(tree, copy, manifest, new Set(["init/Kconfig"]));
  mkdirSync(join(tree, "build"));
  for (const path of [".config", "kernel/sched/fair.o", "build/.config", "build/Makefile", "old.c"])
    writeFileSync(join(tree, path), "x");
  symlinkSync("Makefile", join(tree, "link"));
  sync();
  utimesSync(join(copy, "Makefile"), 1, 1);
  rmSync(join(tree, "old.c"));
  writeFileSync(join(tree, "kernel/sched/core.c"), "changed");
  sync();

  const copied = contentsUnder(copy);
  expect(copied["kernel/sched/core.c"]).toBe("changed");
  for (const path of [".config", "kernel/sched/fair.o", "build", "old.c", "init/Kconfig"])
    expect(Object.keys(copied)).not.toContain(path);
  expect(readlinkSync(join(copy, "link"))).toBe("Makefile");
  expect(statSync(join(copy, "Makefile")).mtimeMs).toBe(1000);
});

test("a file that the caller stops writing is the tree's again, or gone", () => {
  const [tree, copy] = [toyTree(), scratchDirectory()];
  const manifest = join(scratchDirectory(), "manifest.json");
  syncTree(tree, copy, manifest, new Set(["Makefile", "new.c"]));
  for (const path of ["Makefile", "new.c"]) writeFileSync(join(copy, path), "patched");
  syncTree(tree, copy, manifest, new Set());
  expect(contentsUnder(copy)).toEqual(contentsUnder(tree));
});

test("links that leave the tree still lead somewhere, and none lies over a file that the caller writes", () => {
  const [outer, copy] = [scratchDirectory(), scratchDirectory()];
  for (const folder of ["linux", "vendor", "sched"]) mkdirSync(join(outer, folder));
  for (const folder of ["vendor", "sched"]) {
    writeFileSync(join(outer, folder, "Kconfig"), folder);
    symlinkSync(`../${folder}`, join(outer, "linux", folder));
  }
  syncTree(join(outer, "linux"), copy, join(outer, "manifest.json"), new Set(["sched/mlb.c"]));
  for (const folder of ["vendor", "sched"])
    expect(readFileSync(join(copy, folder, "Kconfig"), "utf8")).toBe(folder);
  expect(lstatSync(join(copy, "sched")).isDirectory()).toBe(true);
});
