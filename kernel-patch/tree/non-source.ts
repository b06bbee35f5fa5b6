import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { readText } from "../../host/files.js";
import { shellQuote } from "../../model/basics/safe-text.js";

export const SIGNS_OF_A_KERNEL: readonly string[] = ["Makefile", "kernel/sched/fair.c"];

const FULL_SOURCE = "mlb needs the kernel's full source, such as a distribution's linux-source package";

function lacking(folder: string): string[] {
  return SIGNS_OF_A_KERNEL.filter((path) => !existsSync(join(folder, path)));
}

function kindOf(folder: string): string | undefined {
  const hasAny = (...paths: string[]): boolean => paths.some((path) => existsSync(join(folder, path)));
  const isHeaders = hasAny("include/linux/sched.h", "include/linux/kernel.h");
  if (isHeaders || /(linux|kernel)-(headers|devel)[^/]*$/.test(realpathSync(folder))) {
    return "a folder of kernel headers";
  }
  if (hasAny("modules.dep", "modules.builtin") && !hasAny("Makefile")) return "a folder of installed modules";
  const isBuild = hasAny(".config", "include/config", "include/generated", "Module.symvers");
  return isBuild ? "a kernel build folder (O=)" : undefined;
}

interface Pointer {
  /** The start of a sentence that ends with the target. */
  readonly via: string;
  readonly target: string;
}

/** kbuild leaves a link to the source, and a Makefile that includes the source's. */
function pointerToSource(folder: string): Pointer | undefined {
  const [link, makefile] = [join(folder, "source"), join(folder, "Makefile")];
  const from = (target: string): string => resolve(realpathSync(folder), target);
  if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) {
    return { via: "Its source link points to", target: from(readlinkSync(link)) };
  }
  const text = statSync(makefile, { throwIfNoEntry: false })?.isFile() ? readText(makefile) : "";
  const included = /^include ([^$\n]+)\/Makefile$/m.exec(text)?.[1];
  return included === undefined ? undefined : { via: "Its Makefile points to", target: from(included) };
}

function follow({ via, target }: Pointer): string {
  if (lacking(target).length === 0) return `${via} ${target}; use --kernel ${shellQuote(target)}`;
  const state = existsSync(target) ? `is ${kindOf(target) ?? "no source tree either"}` : "does not exist";
  return `${via} ${target}, which ${state}; ${FULL_SOURCE}`;
}

/** What a folder is and where to turn instead, unless it is a kernel's source. */
export function explainNonSource(folder: string, isFromTarball: boolean): string | undefined {
  if (lacking(folder).length === 0) return undefined;
  const plain = `not a Linux source tree: it has no ${lacking(folder).join(" and no ")}`;
  if (isFromTarball) return plain;

  const [kind, pointer] = [kindOf(folder), pointerToSource(folder)];
  if (kind !== undefined || pointer !== undefined) {
    const next = pointer === undefined ? FULL_SOURCE : follow(pointer);
    return `this is ${kind ?? "a build folder (O=)"}, not the kernel's source. ${next}`;
  }
  const inner = readdirSync(folder).find((name) => lacking(join(folder, name)).length === 0);
  return inner === undefined ? plain : `${plain}; try --kernel ${shellQuote(join(folder, inner))}`;
}
