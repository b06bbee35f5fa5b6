import { existsSync } from "node:fs";
import { InputError } from "../../../model/basics/errors.js";
import { constantsOf, PLATFORMS, type Platform } from "../../../model/contention/platforms.js";

/** What `--platform` names. A name wins over a file called the same; `./name` is the file. */
export async function resolvePlatform(nameOrFile: string): Promise<Platform> {
  const platform = PLATFORMS.find(({ name }) => name === nameOrFile.toLowerCase());
  if (platform !== undefined) return platform;
  if (!existsSync(nameOrFile)) {
    const names = PLATFORMS.map(({ name }) => name).join(", ");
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
