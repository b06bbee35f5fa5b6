import { existsSync } from "node:fs";
import { findTool, run } from "../run.js";
import { REQUIREMENTS, type Requirement, type Use } from "./requirements.js";

export const COMMAND_USES: readonly Use[] = [
  "generate",
  "generate --check",
  "verify",
  "live",
  "run",
  "record",
  "calibrate",
  "init --upgrade",
];

export interface Finding extends Requirement {
  readonly present: boolean;
}

async function isPresent({ kind, name }: Requirement): Promise<boolean> {
  if (kind === "command") return findTool(name) !== undefined;
  if (kind === "file") return existsSync(name);
  if (findTool("gcc") === undefined) return false;
  if (kind === "library") return (await run("gcc", [`-print-file-name=${name}`])).stdout.startsWith("/");
  return (await run("gcc", ["-E", "-o", "/dev/null", "-"], { input: `#include <${name}>\n` })).code === 0;
}

/** What these uses need, and whether it is there. */
export function examine(uses: readonly Use[]): Promise<Finding[]> {
  return Promise.all(
    REQUIREMENTS.filter((requirement) => requirement.uses.some((use) => uses.includes(use))).map(
      async (requirement) => ({ ...requirement, present: await isPresent(requirement) }),
    ),
  );
}

export function missingPackages(findings: readonly Finding[]): string[] {
  return [...new Set(findings.filter(({ present }) => !present).map(({ debianPackage }) => debianPackage))];
}

/** The words of a command that must run as root. */
export function asRoot(...command: string[]): string[] {
  return process.getuid?.() === 0 ? command : ["sudo", ...command];
}
