import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { runOrFail } from "../../../host/run.js";
import { mlb } from "../../support/cli.js";
import { generate } from "../../support/generate.js";
import { editFile } from "../../support/toy-tree.js";
import { FAIR, HEADER, realTree } from "../../support/user-tree.js";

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

  // No conditional shows this, and the file compiles.
  editFile(tree, FAIR, [/^static void rebalance_domains\(.*\n\{\n/m, "$&\tif (1)\n\t\treturn;\n"]);
  const dead = await mlb("generate", "--kernel", tree, "--update", "--check");
  expect(dead.code, dead.stderr).toBe(3);
  expect(dead.stderr).toContain(`built without MLB's code in ${FAIR}\n--check could not build the hooks`);

  vi.stubEnv("CROSS_COMPILE", "absent-");
  onTestFinished(() => void vi.unstubAllEnvs());
  const noCompiler = await mlb("generate", "--kernel", tree, "--update", "--check");
  expect(noCompiler.code, noCompiler.stderr).toBe(3);
  expect(noCompiler.stderr).toContain("absent-gcc");
});
