import { describe, expect, test } from "vitest";
import { NEWEST_TESTED } from "../../../kernel-patch/build/newest-tested.js";
import { Scope } from "../../../kernel-patch/translator/backend/names.js";
import { cachedTree } from "../../../kernel-patch/tree/tarball.js";
import { PLATFORMS } from "../../../model/contention/platforms.js";
import { mlb } from "../../support/cli.js";
import {
  compileIn,
  DEBUG_OBJECTS,
  diagnosticsIn,
  FULL,
  NEW_OBJECTS,
  STOCK_OBJECTS,
  withPatched,
  X86_FULL,
} from "../../support/compile.js";
import { macrosReachedBy } from "../../support/kernel-macros.js";
import { DEBIAN_SERIES, debianTarball } from "../../support/kernel-trees.js";
import { namedCopy } from "../../support/named-copy.js";
import { fetchNewestKernel } from "../../support/newest-kernel.js";
import { EVERYTHING, firstReleaseCopy } from "../../support/policies.js";

const ARM64 = ["ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-"];
// The constants are made up: only the events and the test for the CPU matter to a compiler.
const ARM_PLATFORM = {
  ...PLATFORMS.find(({ cpu }) => cpu?.arch === "arm64"),
  constants: { inclinationPpm: 1, baselinePpm: 0 },
};

// The option on and off, with NUMA balancing and group scheduling on, is in debian-trees.system.test.ts.
const CONFIGURATIONS = [
  { name: "no SMP", options: "64BIT SMP=n", asks: "SCHED_MLB" },
  { name: "no perf events", options: "SMP PERF_EVENTS=n", variables: ARM64, asks: "SCHED_MLB" },
  {
    name: "no debugfs, tracing, NUMA balancing or group scheduling",
    options: "64BIT SMP SCHED_MLB DEBUG_FS=n FTRACE=n NUMA_BALANCING=n CGROUP_SCHED=n",
  },
  { name: "i386", options: `${FULL} SCHED_MLB 64BIT=n`, variables: ["ARCH=i386"] },
  { name: "arm64", options: `${FULL} SCHED_MLB NUMA`, variables: ARM64, platform: ARM_PLATFORM },
  {
    name: "clang",
    options: `${X86_FULL} SCHED_MLB CC_IS_CLANG`,
    variables: ["ARCH=x86_64", "LLVM=-19", "HOSTCC=gcc", "HOSTLD=ld", "HOSTLDFLAGS=-fuse-ld=bfd"],
  },
  { name: "PREEMPT_RT", options: `${FULL} 64BIT SCHED_MLB PREEMPT_RT`, needs: "6.12" },
  {
    name: "sched_ext",
    options: `${FULL} 64BIT SCHED_MLB MODULES BPF_SYSCALL BPF_JIT DEBUG_INFO_DWARF4 DEBUG_INFO_BTF SCHED_CLASS_EXT`,
    needs: "6.12",
  },
];

const newest = await fetchNewestKernel();
const KERNELS = [...DEBIAN_SERIES.map((series) => ({ series, tarball: debianTarball(series) })), newest];

test("the newest kernel that mlb claims to be tested on is the one that is", () => {
  expect(NEWEST_TESTED).toBe(newest.series);
});

describe.each(KERNELS)("the patched linux-source-$series compiles", ({ series, tarball }) => {
  const configurations = CONFIGURATIONS.filter(
    ({ needs = series }) => series.localeCompare(needs, "en", { numeric: true }) >= 0,
  );

  test("in mlb generate --check, with no option left off and no warning", async () => {
    const { code, stderr } = await mlb("generate", "--kernel", tarball, "--check");
    expect(code, stderr).toBe(0);
    expect(stderr).not.toContain("warning");
  });

  test("with a model whose fields and parameters have the name of every macro in reach", async () => {
    const macros = macrosReachedBy(await cachedTree(tarball));
    expect(macros.filter((name) => new Scope().isFree(name))).toEqual([]);
    const objects = [...NEW_OBJECTS, ...DEBUG_OBJECTS];
    const compile = (copy) => compileIn(copy, { options: `${X86_FULL} SCHED_MLB`, objects });
    const copy = namedCopy({ Params: macros, State: macros, Task: macros });
    const { warnings } = await withPatched(tarball, compile, undefined, copy);
    expect(diagnosticsIn(warnings).filter((line) => line.includes("mlb"))).toEqual([]);
  });

  const cases = configurations.flatMap((configuration) => [
    { ...configuration, model: "the shipped model" },
    ...(configuration.asks ? [] : [{ ...configuration, model: "every declaration", edits: EVERYTHING }]),
  ]);

  test.each(cases)("with $name, and $model", async ({ options, variables, platform, asks, edits }) => {
    const objects = [
      ...STOCK_OBJECTS,
      ...(asks ? [] : NEW_OBJECTS),
      ...(options.startsWith(FULL) ? DEBUG_OBJECTS : []),
    ];
    const compile = (copy) => compileIn(copy, { options, objects, variables, asks });
    const { warnings, needed } = await withPatched(
      tarball,
      compile,
      platform,
      edits && firstReleaseCopy(...edits),
    );

    expect(diagnosticsIn(warnings).filter((line) => line.includes("mlb"))).toEqual([]);
    expect(needed.includes("__sched_mlb_account")).toBe(asks === undefined);
    // libgcc's 64-bit division and floating point, which a kernel does not link.
    expect(needed.filter((name) => /^__(u?(div|mod|divmod)[dt]i[34]|\w+[sd]f\d?)$/.test(name))).toEqual([]);
  });
});
