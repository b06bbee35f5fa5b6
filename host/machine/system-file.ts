import { readFileSync } from "node:fs";

/** A file of /proc or /sys, trimmed. Nothing if this kernel lacks it, or its task has gone. */
export function readSystemFile(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return undefined;
  }
}
