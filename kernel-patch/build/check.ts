// Whether a patched tree compiles, found out in a copy of it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { HOOKED_FILES, NEW_FILES } from "../series/plan.js";
import { type CopyOptions, withPatchedCopy } from "../tree/patched-copy.js";
import { isHostsFault } from "./blame.js";
import { BEARING_ON_THE_GLUE, WHOLE_GLUE } from "./glue-options.js";
import { BuildError, KernelBuild } from "./kernel-build.js";
import { compilerMessages } from "./messages.js";

/** objtool only annotates finished objects, and it would take longer to build than they do. */
export const WITHOUT_OBJTOOL: readonly string[] = ["CONFIG_OBJTOOL=", "CONFIG_STACK_VALIDATION="];

const TOOLCHAIN_VARIABLES = ["ARCH", "CROSS_COMPILE", "LLVM"];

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
}

/** An update changes few of them, and a removal leaves only the kernel's own. */
function objectsIn(source: string): string[] {
  return [...HOOKED_FILES, ...NEW_FILES]
    .filter((path) => path.endsWith(".c") && existsSync(join(source, path)))
    .map((path) => `${path.slice(0, -1)}o`);
}

/** Compiles the C files that the series touches, with every option that the glue depends on. */
export function checkCompiles({ environment = process.env, ...options }: CheckOptions): Promise<CheckResult> {
  const toolchain = TOOLCHAIN_VARIABLES.flatMap((name) =>
    environment[name] ? `${name}=${environment[name]}` : [],
  );
  return withPatchedCopy(options, async (copy) => {
    const build = new KernelBuild(copy, WHOLE_GLUE, [...toolchain, ...WITHOUT_OBJTOOL]);
    const objects = objectsIn(copy.source);
    const fromTop = (text: string): string => text.replaceAll(`${copy.source}/`, "");
    let configured: Omit<CheckResult, "compiles" | "messages"> = { leftOff: [] };
    try {
      options.onProgress?.(`Compiling ${objects.length} objects in ${build.directory}`);
      await build.configure();
      configured = {
        architecture: /^# Linux\/(\S+)/m.exec(build.dotConfig)?.[1],
        leftOff: await build.refused(BEARING_ON_THE_GLUE),
      };
      const warnings = await build.make(["--keep-going", ...objects]);
      return { compiles: true, messages: compilerMessages(fromTop(warnings)), ...configured };
    } catch (error) {
      if (!(error instanceof BuildError) || isHostsFault(fromTop(error.messages))) throw error;
      return { compiles: false, messages: compilerMessages(fromTop(error.messages)), ...configured };
    }
  });
}
