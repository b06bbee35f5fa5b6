// The generated series, untouched, as User-Mode Linux. All that is added to it lies under arch/um.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../../host/cache.js";
import { packageFile } from "../../../host/package-files.js";
import { type Anchor, insertAt, locate, type Scope } from "../../../kernel-patch/anchors/locate.js";
import { SourceFile } from "../../../kernel-patch/anchors/source-file.js";
import { extend, NO_OPTIONS } from "../../../kernel-patch/build/config.js";
import { KernelBuild } from "../../../kernel-patch/build/kernel-build.js";
import { BYTES, KernelTree } from "../../../kernel-patch/tree/kernel-tree.js";
import { withPatchedCopy } from "../../../kernel-patch/tree/patched-copy.js";
import { tarballIdentity } from "../../../kernel-patch/tree/tarball.js";

/** No networking, and no debugging that would cost time. FTRACE is for the synthetic PMU, and distributions have SCHEDSTATS. */
const CONFIG = extend(
  NO_OPTIONS,
  `64BIT SMP NR_CPUS=2 HOSTFS STDERR_CONSOLE NULL_CHAN PRINTK BUG KALLSYMS BINFMT_ELF PROC_FS SYSFS DEBUG_FS
   MULTIUSER FUTEX POSIX_TIMERS HIGH_RES_TIMERS NO_HZ_IDLE PERF_EVENTS CGROUPS CGROUP_SCHED FAIR_GROUP_SCHED
   FTRACE EVENT_TRACING SCHEDSTATS SCHED_MLB`,
  "ENABLE_DEFAULT_TRACERS DEBUG_FS_ALLOW_ALL",
);

const STUB_RUNNER = "arch/um/os-Linux/skas/process.c";
const inFunction = (name: string, ...uses: string[]): Scope => ({ kind: "function", names: [name], uses });

const INSERTIONS: readonly (readonly [path: string, anchor: Anchor, line: string])[] = [
  ["arch/um/Kconfig", { at: "after", code: "select HAVE_SYSCALL_TRACEPOINTS" }, "\tselect HAVE_PERF_EVENTS"],
  ["arch/um/kernel/Makefile", { at: "after", code: "obj-$(CONFIG_SMP) += smp.o" }, "obj-y += machine.o"],
  [
    "arch/um/include/shared/skas/mm_id.h",
    { at: "end", scope: { kind: "struct", name: "mm_id" } },
    "\tint bound_cpu;",
  ],
  [STUB_RUNNER, { at: "after", code: '#include "../internal.h"' }, '#include "bind.h"'],
  [STUB_RUNNER, { at: "start", scope: inFunction("start_userspace", "mm_id") }, "\tmm_id->bound_cpu = -1;"],
  [
    STUB_RUNNER,
    {
      at: "after",
      code: "current_mm_sync();",
      scope: { kind: "block", head: "while (1) {", within: inFunction("userspace") },
    },
    "\t\tbind_to_host_cpu(mm_id);",
  ],
];

const beside = (name: string) => readFileSync(new URL(name, import.meta.url));

async function changesToUm(tarball: string) {
  const tree = await KernelTree.open(tarball, [...new Set(INSERTIONS.map(([path]) => path))]);
  const files = new Map([
    // Or x86's would be found.
    ["arch/um/include/asm/perf_event.h", Buffer.alloc(0)],
    ["arch/um/kernel/machine.c", beside("machine.c")],
    ["arch/um/kernel/synthetic_pmu.c", readFileSync(packageFile("templates", "live", "synthetic_pmu.c"))],
    ["arch/um/os-Linux/skas/bind.h", beside("bind.h")],
  ]);
  for (const [path, anchor, line] of INSERTIONS) {
    const file = new SourceFile(tree.nameOf(path), files.get(path)?.toString(BYTES) ?? tree.read(path));
    files.set(path, Buffer.from(insertAt(file.text, locate(file, anchor), `${line}\n`), BYTES));
  }
  return files;
}

export async function buildUserModeKernel(tarball: string, series) {
  const files = new Map([...series.files, ...(await changesToUm(tarball))]);
  const inputs = [...tarballIdentity(tarball), JSON.stringify(CONFIG), ...[...files].flat()];
  const folder = await cachedDirectory("user-mode-kernel", inputs, (draft) =>
    withPatchedCopy({ kernel: tarball, files, onProgress: console.error }, async (copy) => {
      console.error("Building User-Mode Linux, which takes some minutes once");
      const build = new KernelBuild(copy, CONFIG, ["ARCH=um"]);
      await build.configure();
      await build.make(["linux"]);
      copyFileSync(join(build.directory, "linux"), join(draft, "linux"));
    }),
  );
  return { program: join(folder, "linux"), version: series.kernelVersion };
}
