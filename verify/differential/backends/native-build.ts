import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../../host/cache.js";
import { readText } from "../../../host/files.js";
import { packageFile } from "../../../host/package-files.js";
import { findTool, lastLines, missingTool, run } from "../../../host/run.js";
import { InconclusiveError } from "../../../model/basics/errors.js";
import { CompileError } from "../../guest/kbuild.js";
import { CORE_HEADER, CORE_SOURCE, type Files, harnessFile, type Subject } from "./backend.js";

export const PROGRAM = "harness";
export const SHIM: string = packageFile("templates", "shim");

// As the kernel is built, in what affects meaning, but with overflow left undefined for UBSan to see.
export const COMMON_FLAGS = [
  ...["-std=gnu11", "-funsigned-char", "-fno-strict-aliasing", "-fno-pie"],
  ...["-Werror=implicit-function-declaration", "-Werror=incompatible-pointer-types"],
];
export const SANITIZED = ["-Og", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
/** The branches of the sanitizers, or of an inlined check, would count as those of the code around them. */
export const COVERED = ["-O0", "--coverage", "-D__always_inline__=__unused__"];

function shimText(): string[] {
  const names = readdirSync(SHIM, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".h"),
  );
  return names.sort().map((name) => readText(join(SHIM, name)));
}

async function gcc(directory: string, files: Files, args: readonly string[]): Promise<void> {
  for (const [name, data] of files) writeFileSync(join(directory, name), data);
  const { code, stderr } = await run("gcc", [...COMMON_FLAGS, "-I", SHIM, ...args], { cwd: directory });
  if (code === 0) return;
  const Failure = /:\d+: (fatal )?error: |undefined reference/.test(stderr)
    ? CompileError
    : InconclusiveError;
  throw new Failure(`gcc could not build the native harness:\n${lastLines(stderr, 30)}`);
}

/** Asked for without a wait, so that gcc is already at work when the caller turns to something else. */
function gccVersion(): string {
  if (findTool("gcc") === undefined) throw missingTool("gcc");
  return spawnSync("gcc", ["-dumpfullversion", "-dumpversion"], { encoding: "utf8" }).stdout ?? "";
}

/** Returns the cache folder of the program. The harness is compiled apart, as edits seldom change it. */
export async function buildNative(subject: Subject, flags: readonly string[]): Promise<string> {
  const version = gccVersion();
  const toolchain = [version, ...COMMON_FLAGS, ...shimText()];
  const files = new Map(subject.harnessFiles).set("native.c", harnessFile("native.c"));
  const sources = [...files.keys()].filter((name) => name.endsWith(".c"));
  const harness = await cachedDirectory("native-harness", [...toolchain, ...[...files].flat()], (draft) =>
    gcc(draft, files, ["-O2", "-c", ...sources]),
  );

  // A variable that is read before it is set then holds the same junk in every run.
  const junk = Number.parseInt(version, 10) >= 12 ? ["-ftrivial-auto-var-init=pattern"] : [];
  const core = new Map([
    [CORE_SOURCE, subject.source],
    [CORE_HEADER, files.get(CORE_HEADER) ?? ""],
  ]);
  const objects = sources.map((name) => join(harness, name.replace(/c$/, "o")));
  return cachedDirectory("native", [harness, subject.source, ...flags], (draft) =>
    gcc(draft, core, [...flags, ...junk, "-no-pie", "-o", PROGRAM, CORE_SOURCE, ...objects]),
  );
}
