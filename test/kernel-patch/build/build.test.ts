import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeDirectory } from "../../../host/files.js";
import { packageFile } from "../../../host/package-files.js";
import { isHostsFault } from "../../../kernel-patch/build/blame.js";
import { NO_OPTIONS, unmetOptions } from "../../../kernel-patch/build/config.js";
import { BEARING_ON_THE_GLUE, WHOLE_GLUE } from "../../../kernel-patch/build/glue-options.js";
import { KernelBuild } from "../../../kernel-patch/build/kernel-build.js";
import { isNewerThanTested, NEWEST_TESTED } from "../../../kernel-patch/build/newest-tested.js";
import { LIVE_CONFIG } from "../../../verify/live/kernel-config.js";
import { scratchDirectory } from "../../support/scratch.js";

test("an option that Kconfig dropped or forced is noticed", () => {
  const options = ["A", "B", "C=n", "D=n", "E=64"];
  expect(unmetOptions(options, "CONFIG_A=y\nCONFIG_BB=y\nCONFIG_C=y\nCONFIG_E=8\n")).toEqual([
    "B",
    "C=n",
    "E=64",
  ]);
});

test("an option that the tree no longer has is not held against it", async () => {
  const source = scratchDirectory();
  writeFileSync(
    join(source, "Kconfig.proc"),
    "config SYSCTL\n\tselect PROC_SYSCTL\nmenuconfig NUMA\nconfig SMP\n",
  );
  const build = new KernelBuild({ source, builds: scratchDirectory() }, NO_OPTIONS, []);
  makeDirectory(build.directory);
  writeFileSync(join(build.directory, ".config"), "CONFIG_SMP=y\n");
  expect(await build.refused(["SMP", "PROC_SYSCTL", "SYSCTL", "NUMA"])).toEqual(["SYSCTL", "NUMA"]);
});

test("every option that the glue tests is on, in --check and in the live kernel", () => {
  const templates = ["kernel", "hooks", "inputs"].flatMap((folder) =>
    readdirSync(packageFile("templates", folder), { recursive: true })
      .filter((path) => path.endsWith(".hbs") && !path.startsWith("Documentation"))
      .map((path) => readFileSync(packageFile("templates", folder, path), "utf8")),
  );
  const tested = [...new Set(templates.join().match(/(?<=\bCONFIG_)\w+/g))];
  expect(tested).toContain("CFS_BANDWIDTH");
  // Not every architecture has those that bear on the glue, so --check asks for them and warns.
  for (const required of [
    [...WHOLE_GLUE.required, ...BEARING_ON_THE_GLUE],
    [...LIVE_CONFIG.required, ...LIVE_CONFIG.wanted],
  ]) {
    // The architecture chooses three of these, and SUSPEND brings the freezer.
    expect(required).toContain("SUSPEND");
    expect(tested.filter((name) => !required.includes(name)).sort()).toEqual([
      "ARM64",
      "FREEZER",
      "GENERIC_ARCH_TOPOLOGY",
      "X86",
    ]);
  }
});

test("only a later release is newer than tested", () => {
  const [major, minor] = NEWEST_TESTED.split(".").map(Number);
  const tested = ["5.15.0", `${major - 1}.${minor + 10}.0`, `${NEWEST_TESTED}.99`];
  const newer = [`${major}.${minor + 1}.0`, `${major}.${minor + 10}.0`, `${major + 1}.0.0`, "?.?.?"];
  expect([...tested, ...newer].filter(isNewerThanTested)).toEqual(newer);
});

test.each([
  [
    false,
    "kernel/sched/mlb.c:3:1: error: 'x' undeclared\nmake[4]: *** [scripts/Makefile.build:2: kernel/sched/mlb.o] Error 1",
  ],
  [false, "kernel/sched/sched.h:9:10: fatal error: 'gone.h' file not found"],
  [
    false,
    "include/linux/types.h:5:1: error: expected ';'\nmake[2]: *** [scripts/Makefile.build:1: scripts/mod/x.s] Error 1",
  ],
  [false, "init/Kconfig:12: syntax error\nmake[2]: *** [scripts/kconfig/Makefile:77: allnoconfig] Error 1"],
  [false, "kernel/sched/Makefile:40: *** missing separator.  Stop."],
  [true, "scripts/Kconfig.include:39: C compiler 'aarch64-linux-gnu-gcc' not found"],
  [true, "*** C compiler is too old."],
  [true, "make[2]: clang: No such file or directory"],
  [
    true,
    "scripts/sorttable.c:1:10: fatal error: elf.h: No such file\nmake[2]: *** [scripts/Makefile.host:1: scripts/sorttable] Error 1",
  ],
  [true, "kernel/sched/fair.c:9:1: fatal error: error writing to /tmp/a.s: No space left on device"],
])("the host is to blame: %s, for %j", (expected, messages) => {
  expect(isHostsFault(messages)).toBe(expected);
});
