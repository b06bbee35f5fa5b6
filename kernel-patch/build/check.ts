// Whether a patched tree compiles, found out in a copy of it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InconclusiveError } from "../../model/basics/errors.js";
import { findInstalled } from "../series/installed.js";
import { CORE_SOURCE, HOOKS, NEW_FILES, VETO_HEADER } from "../series/plan.js";
import { type CopyOptions, withPatchedCopy } from "../tree/patched-copy.js";
import { type Gap, gapsIn } from "../tree/unbuilt-hooks.js";
import { filesLeftOut, SCHEDULER_FOLDER } from "./built-hooks.js";
import { type KernelConfig, switchesIn, withNeeds } from "./config.js";
import { BEARING_ON_THE_GLUE, WHOLE_GLUE } from "./glue-options.js";
import { KernelBuild } from "./kernel-build.js";
import { compilerMessages } from "./messages.js";
import { failureWithoutMlb, isTreesFault } from "./unpatched.js";

/** objtool only annotates finished objects, and it would take longer to build than they do. */
export const WITHOUT_OBJTOOL: readonly string[] = ["CONFIG_OBJTOOL=", "CONFIG_STACK_VALIDATION="];

const TOOLCHAIN_VARIABLES = ["ARCH", "CROSS_COMPILE", "LLVM"];

/** Where the series adds C. Their stock files include the headers that the glue does. */
const FOLDERS = [SCHEDULER_FOLDER, "kernel/events/"];

export interface CheckOptions extends CopyOptions {
  /** Its `ARCH`, `CROSS_COMPILE` and `LLVM` choose the toolchain, as for make. Default: this process's. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

export interface CheckResult {
  readonly compiles: boolean;
  /** The compiler's errors, or its warnings. Paths are from the top of the tree. */
  readonly messages: string;
  /** Such as `x86`. Unknown if the tree could not be configured. */
  readonly architecture?: string;
  /** Options of this tree that bear on the glue, and that could not be switched on. */
  readonly leftOff: readonly string[];
  /** How options were set that decide whether the hooks are built, such as `CONFIG_SCHED_ALT=n`. */
  readonly hooksNeed?: readonly string[];
}

/** The scheduler is built as a whole, so that its Makefile chooses the files. */
function targetsIn(source: string): string[] {
  const others = NEW_FILES.filter(
    (path) => path.endsWith(".c") && !path.startsWith(SCHEDULER_FOLDER) && existsSync(join(source, path)),
  );
  return [SCHEDULER_FOLDER, ...others.map((path) => `${path.slice(0, -1)}o`)];
}

function hooksUnchecked(reasons: readonly string[]): InconclusiveError {
  return new InconclusiveError(
    `${reasons.join("\n")}\n--check could not build the hooks, so it has not checked them`,
  );
}

/** The setting of the options that decide. Throws unless it builds every hook. */
function settingFor(gaps: readonly Gap[], dotConfig: string): string[] {
  const on = switchesIn(dotConfig);
  const options = (some: readonly Gap[]): string[] => [
    ...new Set(
      some.flatMap(({ deciding }) => [...deciding.keys()].filter((name) => name.startsWith("CONFIG_"))),
    ),
  ];
  const setting = (some: readonly Gap[]): string[] =>
    options(some).map((name) => `${name}=${on.has(name) ? "y" : "n"}`);
  // Where a macro from elsewhere decides, only the objects can tell.
  const open = gaps.filter((gap) => !gap.condition.holds(on) && options([gap]).length === gap.deciding.size);
  if (open.length === 0) return setting(gaps);
  const forced = setting(open).map((line) => `The tree's Kconfig forces ${line}.`);
  throw hooksUnchecked([...open.map(({ notice }) => notice), ...forced]);
}

function compilePatched(
  options: CopyOptions,
  config: KernelConfig,
  variables: readonly string[],
  gaps: readonly Gap[],
): Promise<CheckResult> {
  return withPatchedCopy(options, async (copy) => {
    const build = new KernelBuild(copy, config, variables);
    const hasMlb = existsSync(join(copy.source, CORE_SOURCE));
    let configured: Omit<CheckResult, "compiles" | "messages"> = { leftOff: [] };
    try {
      options.onProgress?.(`Compiling the scheduler in ${build.directory}`);
      await build.configure();
      const hooksNeed = hasMlb ? settingFor(gaps, build.dotConfig) : [];
      configured = {
        architecture: /^# Linux\/(\S+)/m.exec(build.dotConfig)?.[1],
        leftOff: await build.refused(BEARING_ON_THE_GLUE),
        ...(hooksNeed.length > 0 && { hooksNeed }),
      };
      const warnings = await build.make(["--keep-going", ...targetsIn(copy.source)]);
      const leftOut = hasMlb ? filesLeftOut(build.directory, existsSync(join(copy.source, VETO_HEADER))) : [];
      if (leftOut.length === 0)
        return { compiles: true, messages: compilerMessages(warnings), ...configured };
      throw hooksUnchecked([
        ...gaps.map(({ notice }) => notice),
        `${options.kernel}: the scheduler was built without MLB's code in ${leftOut.join(" and ")}`,
      ]);
    } catch (error) {
      if (!isTreesFault(error)) throw error;
      return { compiles: false, messages: compilerMessages(error.messages), ...configured };
    }
  });
}

/**
 * Compiles the C files that the series touches, with every option that the glue depends on. `compiles` is
 * false only if the tree compiles without MLB. Throws if it does not, or if the hooks cannot be built.
 */
export async function checkCompiles({
  environment = process.env,
  ...options
}: CheckOptions): Promise<CheckResult> {
  const toolchain = TOOLCHAIN_VARIABLES.flatMap((name) =>
    environment[name] ? `${name}=${environment[name]}` : [],
  );
  const variables = [...toolchain, ...WITHOUT_OBJTOOL];
  const gaps = gapsIn((await findInstalled(options.kernel)).tree, HOOKS);
  const small = withNeeds(
    WHOLE_GLUE,
    gaps.flatMap(({ needs = [] }) => [...needs]),
  );
  let messages = "";
  // Vendors build only their own configurations, and a small one often fails in their code.
  for (const config of [small, { ...small, base: "defconfig" } as const]) {
    const result = await compilePatched(options, config, variables, gaps);
    if (result.compiles) return result;
    const failure = await failureWithoutMlb(options, { config, variables, targets: FOLDERS });
    if (failure === undefined) return result;
    messages = compilerMessages(failure.messages);
    if (config === small)
      options.onProgress?.("The unpatched tree fails too in a small configuration; trying its defconfig");
  }
  throw new InconclusiveError(
    `${options.kernel}: the unpatched tree fails too, in a small configuration and in its defconfig, ` +
      `so --check can say nothing of the patch. Without MLB:\n${messages}`,
  );
}
