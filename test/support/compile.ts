import { existsSync } from "node:fs";
import { join } from "node:path";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { runOrFail } from "../../host/run.js";
import { WITHOUT_OBJTOOL } from "../../kernel-patch/build/check.js";
import { extend, NO_OPTIONS } from "../../kernel-patch/build/config.js";
import { KernelBuild } from "../../kernel-patch/build/kernel-build.js";
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../kernel-patch/series/generate.js";
import { CORE_FOLDER, NEW_FILES } from "../../kernel-patch/series/plan.js";
import { withPatchedCopy } from "../../kernel-patch/tree/patched-copy.js";

export const STOCK_OBJECTS = ["kernel/sched/core.o", "kernel/sched/fair.o"];
export const DEBUG_OBJECTS = ["kernel/sched/mlb_debug.o", "kernel/sched/mlb_reasons.o"];
/** All but those that need debugfs. */
export const NEW_OBJECTS = objectsOf(NEW_FILES).filter((path) => !DEBUG_OBJECTS.includes(path));

/** The core's parts are included, and have no objects of their own. */
export function objectsOf(paths: readonly string[]) {
  return paths
    .filter((path) => path.endsWith(".c") && !path.startsWith(`${CORE_FOLDER}/`))
    .map((path) => path.replace(/c$/, "o"));
}

/** As a distribution has the scheduler, with CPU masks on the heap where the tree allows it. */
export const FULL = `SMP PERF_EVENTS DEBUG_FS FTRACE EVENT_TRACING JUMP_LABEL HOTPLUG_CPU CGROUPS CGROUP_SCHED
  FAIR_GROUP_SCHED CFS_BANDWIDTH`;
export const X86_FULL = `${FULL} 64BIT NUMA NUMA_BALANCING SCHED_CORE SCHED_CACHE MAXSMP CPUMASK_OFFSTACK NO_HZ_FULL`;

const BASE = extend(
  NO_OPTIONS,
  "",
  "EXPERT DEBUG_KERNEL PRINTK BUG ENABLE_DEFAULT_TRACERS MIGRATION NUMA_MIGRATION",
);

/**
 * Compiles objects afresh, at W=1, and gives the warnings and the symbols that
 * they need. `asks` are options to ask for, which Kconfig may refuse.
 */
export async function compileIn(
  copy,
  { options, objects: wanted, variables = ["ARCH=x86_64"], flags = [], asks = "" },
) {
  // Not every model has every file of the glue.
  const objects = wanted.filter((object) => existsSync(join(copy.source, object.replace(/o$/, "c"))));
  const build = new KernelBuild(copy, extend(BASE, options, asks), [...variables, ...WITHOUT_OBJTOOL]);
  await build.configure();
  await build.make(["prepare"]);
  const paths = objects.map((object) => join(build.directory, object));
  await runOrFail("rm", ["-f", ...paths]);
  const warnings = await build.make(["W=1", ...flags, ...objects]);
  const symbols = await runOrFail("readelf", ["--symbols", "--wide", ...paths]);
  return { warnings, needed: [...symbols.matchAll(/ UND (\S+)$/gm)].map(([, name]) => name) };
}

export async function withPatched(kernel: string, work, platform?, copyOfModel?: string) {
  const model = await loadModel(copyOfModel);
  const { files } = await generateSeries({
    kernel,
    model,
    platform: platform ?? (await resolvePlatform("e5-2690")),
  });
  return withPatchedCopy({ kernel, files }, work);
}

/** Each warning or error, without the numbers that the patch moves and the folder that it is in. */
export function diagnosticsIn(output: string) {
  return [...output.matchAll(/([\w.-]+):\d+:(?:\d+:)? (warning|error): (.*)/g)].map(
    ([, file, kind, message]) => `${file}: ${kind}: ${message}`,
  );
}
