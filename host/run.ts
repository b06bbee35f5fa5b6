import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { InconclusiveError } from "../model/basics/errors.js";
import { shellQuote } from "../model/basics/safe-text.js";
import { onEarlyExit } from "./cleanup.js";

export interface RunOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly input?: string | Uint8Array;
  /** Called with the output of both streams as it comes. */
  readonly onOutput?: (text: string) => void;
}

export interface RunResult {
  /** Null when a signal ended it. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** The full path of a command on PATH. */
export function findTool(command: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((directory) => join(directory, command))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

export function missingTool(command: string): InconclusiveError {
  return new InconclusiveError(`${command} is not installed; mlb doctor gives the command that installs it`);
}

/** Kills a child of `start` at once, with everything that it started. Resolves when the child is gone. */
export async function stop(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  try {
    process.kill(-child.pid, "SIGKILL");
    await once(child, "exit");
  } catch {
    // It ended by itself in the meantime.
  }
}

/** Spawns a command, without a shell, in a process group that does not outlive this process. */
export function start(command: string, args: readonly string[], options: SpawnOptions = {}): ChildProcess {
  const child = spawn(command, args, { ...options, detached: true });
  const withdraw = onEarlyExit(() => void stop(child));
  child.once("exit", withdraw).once("error", withdraw);
  return child;
}

/** Runs a command to its end, whatever its exit code. */
export function run(command: string, args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  return new Promise((resolve, reject) => {
    const child = start(command, args, {
      cwd: options.cwd,
      env: { ...process.env, LC_ALL: "C", ...options.env },
    });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream]?.setEncoding("utf8").on("data", (text: string) => {
        output[stream] += text;
        options.onOutput?.(text);
      });
    }
    // A command may end without reading its input; its exit code tells the story.
    child.stdin?.on("error", () => {}).end(options.input);
    child.once("error", (error: NodeJS.ErrnoException) =>
      reject(error.code === "ENOENT" ? missingTool(command) : error),
    );
    child.once("close", (code) => resolve({ code, ...output }));
  });
}

export function lastLines(text: string, count: number): string {
  return text.trimEnd().split("\n").slice(-count).join("\n");
}

/** Runs a command and returns its standard output. A failure shows the end of what it printed. */
export async function runOrFail(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<string> {
  const { code, stdout, stderr } = await run(command, args, options);
  if (code === 0) return stdout;
  throw new InconclusiveError(
    `${[command, ...args].map(shellQuote).join(" ")} failed:\n${lastLines(stderr || stdout, 30)}`,
  );
}
