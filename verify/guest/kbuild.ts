import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { readText, withScratchDirectory } from "../../host/files.js";
import { lastLines, run } from "../../host/run.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";

export interface ModuleBuild {
  /** Where the kernel was built, or its headers: what `make -C` takes. */
  readonly buildDirectory: string;
  /** The module's name, without `.ko`. */
  readonly name: string;
  /** By file name. Without a `Kbuild`, the module is made of every `.c` file. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

/** The compiler refused a source file, or the linker missed a symbol. */
export class CompileError extends InconclusiveError {}

/** A variable of an outer make, or of a kernel developer's shell, must not steer this build. */
const UNSET = Object.fromEntries(
  ["MAKEFLAGS", "MFLAGS", "KBUILD_OUTPUT", "KBUILD_EXTMOD", "ARCH", "CROSS_COMPILE"].map((name) => [
    name,
    undefined,
  ]),
);

export function checkBuildDirectory(directory: string): void {
  const missing = ["Makefile", "include/generated/autoconf.h"].find(
    (name) => !existsSync(join(directory, name)),
  );
  if (missing !== undefined)
    throw new InputError(`${directory}: not a kernel build directory, for it has no ${missing}`);
  if (!readText(join(directory, "include/generated/autoconf.h")).includes("#define CONFIG_MODULES 1"))
    throw new InputError(`${directory}: this kernel cannot load modules; build it with CONFIG_MODULES=y`);
}

function linkEntries(from: string, to: string, except?: string): void {
  mkdirSync(to);
  for (const name of readdirSync(from)) if (name !== except) symlinkSync(join(from, name), join(to, name));
}

/**
 * kbuild cannot work under a path with a space or a quote, and it sees through a link to the folder.
 * So it gets real folders, full of links. Returns the one for `make -C`.
 */
function mirrorKernel(buildDirectory: string, scratch: string): string {
  const mirror = join(scratch, "build");
  // A build directory apart from its source has a Makefile that only includes the real one.
  const makefile = readText(join(buildDirectory, "Makefile"));
  const source = /^VERSION\b/m.test(makefile) ? undefined : /^include (.*)\/Makefile$/m.exec(makefile)?.[1];
  if (source === undefined) {
    linkEntries(buildDirectory, mirror);
  } else {
    // Debian's headers name their source under /usr/src, wherever they were unpacked.
    const places = [resolve(buildDirectory, source), resolve(buildDirectory, "..", basename(source))];
    const sourceDirectory = places.find((place) => existsSync(place));
    if (sourceDirectory === undefined)
      throw new InputError(`${buildDirectory}: its source tree, ${source}, is missing`);
    linkEntries(buildDirectory, mirror, "Makefile");
    linkEntries(sourceDirectory, join(scratch, "source"));
    // Newer kernels do not take the current folder for the build directory.
    const lines = [`export KBUILD_OUTPUT = ${mirror}`, `include ${join(scratch, "source", "Makefile")}`];
    writeFileSync(join(mirror, "Makefile"), `${lines.join("\n")}\n`);
  }
  return mirror;
}

function defaultKbuild({ name, files }: ModuleBuild): string {
  const objects = [...files.keys()]
    .filter((file) => file.endsWith(".c"))
    .map((file) => `${file.slice(0, -1)}o`);
  const parts = objects.join() === `${name}.o` ? "" : `${name}-y := ${objects.join(" ")}\n`;
  return `obj-m := ${name}.o\n${parts}`;
}

/** Builds an out-of-tree module, and returns the `.ko`. The kernel's folders are only read. */
export async function buildModule(build: ModuleBuild): Promise<Buffer> {
  checkBuildDirectory(build.buildDirectory);
  const plainParent = /^[\w./-]+$/.test(tmpdir()) ? tmpdir() : "/tmp";
  return withScratchDirectory(async (scratch) => {
    const kernel = mirrorKernel(resolve(build.buildDirectory), scratch);
    const module = join(scratch, "module");
    mkdirSync(module);
    writeFileSync(join(module, "Kbuild"), defaultKbuild(build));
    for (const [name, data] of build.files) writeFileSync(join(module, name), data);
    // BTF would need pahole and vmlinux, and nothing here reads it.
    const targets = [`M=${module}`, "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules"];
    const { code, stderr } = await run(
      "make",
      ["-s", `-j${availableParallelism()}`, "-C", kernel, ...targets],
      {
        env: { ...UNSET, TMPDIR: scratch },
      },
    );
    if (code === 0) return readFileSync(join(module, `${build.name}.ko`));
    const messages = lastLines(stderr.replaceAll(`${module}/`, ""), 30);
    const Failure = /:\d+: (fatal )?error: |modpost: .* undefined/.test(stderr)
      ? CompileError
      : InconclusiveError;
    throw new Failure(
      `kbuild could not build ${build.name}.ko against ${build.buildDirectory}:\n${messages}`,
    );
  }, plainParent);
}
