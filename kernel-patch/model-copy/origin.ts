// Which release a copy came from. The first release's copies do not say.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../../host/files.js";
import { readJson } from "../../host/input/json-file.js";
import { packageFile } from "../../host/package-files.js";
import { fields, refuse, text, wholeNumber } from "../../model/basics/value-checks.js";
import { U32_MAX } from "../../model/core/subset.js";

export const ORIGIN_FILE = "mlb-model.json";
const COPY_VERSION = 1;

export interface Origin {
  /** The version of mlb. */
  readonly release: string;
  /** A checksum of the files as they were copied or last upgraded to, which tells builds of one version apart. */
  readonly core: string;
  /** What `--policy` named. Absent for the whole model. */
  readonly policy?: string;
}

export function thisRelease(): string {
  return (JSON.parse(readText(packageFile("package.json"))) as { version: string }).version;
}

export function formatOrigin(core: string, policy?: string): string {
  return `${JSON.stringify({ mlbModel: COPY_VERSION, release: thisRelease(), core, policy }, undefined, 2)}\n`;
}

export async function readOrigin(directory: string): Promise<Origin | undefined> {
  const path = join(directory, ORIGIN_FILE);
  if (!existsSync(path)) return undefined;
  // Checked by hand: loading zod would add a tenth of a second to every turn of an edit.
  const { mlbModel, release, core, policy } = fields(await readJson(path), path);
  const version = wholeNumber(mlbModel, `${path}: mlbModel`, 1, U32_MAX);
  if (version > COPY_VERSION) {
    refuse(
      `${path}: mlbModel`,
      `the copy is version ${version}, and this mlb reads version ${COPY_VERSION}; upgrade mlb`,
    );
  }
  return {
    release: text(release, `${path}: release`),
    core: text(core, `${path}: core`),
    ...(policy !== undefined && { policy: text(policy, `${path}: policy`) }),
  };
}
