import { existsSync, statSync } from "node:fs";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { constantsOf, PLATFORMS, type Platform } from "../../model/contention/platforms.js";
import { detectPlatform, identifyCpu } from "./detect.js";

const NATIVE = "native";

/** Any other name came later, when a user's file might have had it already, and so gives way to a file. */
const FIRST_NAMES = `i7-2600 e5-2690 sandybridge sandybridge-ep ivybridge haswell-x broadwell-x skylake-x
  icelake-x sapphirerapids emeraldrapids zen4 zen5 neoverse-v2`.split(/\s+/);

function nativePlatform(): Platform {
  const cpu = identifyCpu();
  const platform = detectPlatform(cpu);
  if (platform !== undefined) return platform;
  throw new InputError(
    `--platform ${NATIVE}: no platform is known for this CPU (${printable(cpu.brand)}); mlb platforms ` +
      "lists them, and mlb calibrate --traffic-event E --full-event E makes a file for another",
  );
}

function builtIn(nameOrFile: string): Platform | undefined {
  const wanted = nameOrFile.toLowerCase();
  const isFile = existsSync(nameOrFile) && !statSync(nameOrFile).isDirectory();
  if (isFile && !FIRST_NAMES.includes(wanted)) return undefined;
  return wanted === NATIVE ? nativePlatform() : PLATFORMS.find(({ name }) => name === wanted);
}

/** What `--platform` names: a built-in platform, `native` for this machine's, or a file. `./name` is always the file. */
export async function resolvePlatform(nameOrFile: string): Promise<Platform> {
  const platform = builtIn(nameOrFile);
  if (platform !== undefined) return platform;
  if (!existsSync(nameOrFile)) {
    const names = [NATIVE, ...PLATFORMS.map(({ name }) => name)].join(", ");
    throw new InputError(
      `--platform ${nameOrFile}: no such platform or file; expected a file from mlb calibrate, ` +
        `or one of ${names}`,
    );
  }
  // Loaded on demand: the schema library is slow to start.
  const { readPlatformFile } = await import("./file.js");
  return readPlatformFile(nameOrFile);
}

/** Equation 4's constants, for `--platform` to put in place of a trace's own. */
export async function resolveConstants(nameOrFile: string | undefined): Promise<Platform["constants"]> {
  return nameOrFile === undefined ? undefined : constantsOf(await resolvePlatform(nameOrFile));
}
