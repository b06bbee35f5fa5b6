import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { BUILT_CLI } from "../support/built.js";
import { scratchDirectory } from "../support/scratch.js";
import { named } from "./observe.js";

export const LOAD_SOURCE = packageFile("test/run/load.c");

export const until = (condition, timeout = 60_000) => vi.waitUntil(condition, { timeout, interval: 20 });

/** A scratch folder with ./load in it. */
export function folderWithLoad() {
  const cwd = scratchDirectory();
  execFileSync("gcc", ["-O2", "-pthread", LOAD_SOURCE, "-o", "load"], { cwd });
  return cwd;
}

/** In a group of its own, which ends with the test. */
export function startGroup([program, ...args]: string[], options = {}) {
  const child = spawn(program, args, { ...options, detached: true });
  onTestFinished(() => {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // All of it has ended.
    }
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  const ended = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
  const find = (comm: string, count: number) =>
    until(() => named(child.pid, comm).length === count && named(child.pid, comm));
  return { child, output, ended, find };
}

export const MLB = [process.execPath, BUILT_CLI];

/** `mlb run FLAGS -- sh -c SCRIPT`, on CPUs 0 and 1. */
export const startRun = (flags: string[], script: string, cwd = scratchDirectory()) =>
  startGroup(["taskset", "-c", "0,1", ...MLB, "run", ...flags, "--", "sh", "-c", script], { cwd });

export function parseTrace(text: string) {
  const [header, ...intervals] = text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { header, intervals };
}

export const traceIn = (cwd: string) => parseTrace(readFileSync(join(cwd, "trace.jsonl"), "utf8"));
