// --check on trees that fail for reasons of their own.
import { expect, test } from "vitest";
import { packageFile } from "../../../host/package-files.js";
import { runOrFail } from "../../../host/run.js";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { buildLiveKernel, seriesForGuest } from "../../../verify/live/live-kernel.js";
import { generate } from "../../support/generate.js";
import { editFile } from "../../support/toy-tree.js";
import { realTree } from "../../support/user-tree.js";

const spoil = (tree, script) => runOrFail("sh", [packageFile("test", "fixtures", "faults", script), tree]);

test("--check passes a tree that needs CONFIG_BLOCK, with its other scheduler off", async () => {
  const tree = await realTree();
  await spoil(tree, "other-scheduler.sh");
  await spoil(tree, "tree-fails-unpatched.sh");
  const { code, stderr } = await generate(tree, "--check");
  expect(code, stderr).toBe(0);
  expect(stderr).toContain("The unpatched tree fails too in a small configuration");
  expect(stderr).toContain("The patched files compile for x86, with CONFIG_ECHO_SCHED=n,");
  expect(stderr).toMatch(/warning: .*Makefile:\d+: .*build with CONFIG_ECHO_SCHED off/);
});

test("--check claims nothing where the other scheduler cannot be switched off", async () => {
  const tree = await realTree();
  await spoil(tree, "other-scheduler.sh");
  editFile(tree, "init/Kconfig", ['bool "Another scheduler"', "bool"]);
  const result = await generate(tree, "--check");
  expect(result, result.stderr).toMatchObject({ code: 3, patches: undefined });
  expect(result.stderr).toContain("forces CONFIG_ECHO_SCHED=y.\n--check could not build the hooks");
  expect(result.stderr).not.toContain("files compile");
});

test("neither --check nor mlb live blames the patch for a tree that never builds", async () => {
  const tree = await realTree();
  editFile(tree, "kernel/sched/Makefile", [/^/, "$(error the vendor's fault)\n"]);
  const result = await generate(tree, "--check");
  expect(result, result.stderr).toMatchObject({ code: 3, patches: undefined });
  expect(result.stderr).toMatch(/mlb: .*the unpatched tree fails too.*the vendor's fault/s);
  expect(result.stderr).not.toContain("does not compile");

  editFile(tree, "init/Kconfig", [/$/, "the vendor's fault\n"]);
  const { files } = await seriesForGuest(tree, await loadModel());
  await expect(buildLiveKernel({ kernel: tree, files })).rejects.toThrow(
    /unpatched tree fails too.*init\/Kconfig/s,
  );
});
