// Which release a copy came from. The first release's copies do not say.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../../host/files.js";
import { readJsonFile } from "../../host/input/json-file.js";
import { packageFile } from "../../host/package-files.js";
import { InputError } from "../../model/basics/errors.js";

export const ORIGIN_FILE = "mlb-model.json";
const COPY_VERSION = 1;

export interface Origin {
  /** The version of mlb. */
  readonly release: string;
  /** A checksum of the files as they were copied, which tells builds of one version apart. */
  readonly core: string;
}

export function formatOrigin(core: string): string {
  const { version } = JSON.parse(readText(packageFile("package.json"))) as { version: string };
  return `${JSON.stringify({ mlbModel: COPY_VERSION, release: version, core }, undefined, 2)}\n`;
}

export async function readOrigin(directory: string): Promise<Origin | undefined> {
  const path = join(directory, ORIGIN_FILE);
  if (!existsSync(path)) return undefined;
  const { z } = await import("zod");
  // The version first: a later one may differ in any other field.
  const { mlbModel } = await readJsonFile(path, z.object({ mlbModel: z.int().min(1) }));
  if (mlbModel > COPY_VERSION) {
    throw new InputError(
      `${path}: mlbModel: the copy is version ${mlbModel}, and this mlb reads version ${COPY_VERSION}; upgrade mlb`,
    );
  }
  return readJsonFile(path, z.object({ release: z.string(), core: z.string() }));
}
