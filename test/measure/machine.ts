import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, onTestFinished, vi } from "vitest";
import { MLB_ARGS } from "../support/cli.js";
import { scratchDirectory } from "../support/scratch.js";

/** Built once for all the tests of a file. Call it outside of them. */
export function buildFaulter() {
  const directory = mkdtempSync(join(tmpdir(), "mlb-faulter-"));
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  const program = join(directory, "faulter");
  beforeAll(
    () =>
      void execFileSync("gcc", ["-O1", fileURLToPath(new URL("faulter.c", import.meta.url)), "-o", program]),
  );
  return program;
}

/** Puts a shell script before the real perf, for the running test. */
export function replacePerf(script: string) {
  const directory = scratchDirectory();
  writeFileSync(join(directory, "perf"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  setPath(`${directory}${delimiter}${process.env.PATH}`);
}

export function setPath(path: string) {
  vi.stubEnv("PATH", path);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** mlb as a process of its own, once it has printed `word`. */
export async function mlbProcess(word: string, ...args: string[]) {
  const child = spawn(process.execPath, [...MLB_ARGS, ...args], { stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  const ended = once(child, "close").then(([code]) => ({ code, stderr }));
  await new Promise<void>((resolve, reject) => {
    child.stderr.on("data", (text) => {
      stderr += text;
      if (stderr.includes(word)) resolve();
    });
    ended.then(() => reject(new Error(stderr)));
  });
  return { child, ended };
}
