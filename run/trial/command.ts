// One timed run of the user's command, on this machine.
import { once } from "node:events";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { readText, withScratchDirectory } from "../../host/files.js";
import { parseStat, TICKS_A_SECOND } from "../../host/machine/stat.js";
import { lastLines, start, stop } from "../../host/run.js";
import { signalsDelivered } from "../../host/signals.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { printable, shellQuote } from "../../model/basics/safe-text.js";
import { cannotStart } from "../cannot-start.js";
import type { Timing } from "./host.js";

const STANDARD_ERROR = 2;
const TAIL = { bytes: 4096, lines: 15 };

export interface UserCommand {
  readonly words: readonly string[];
  /** Sends its output to standard error. Otherwise only the end of its errors is shown, if it fails. */
  readonly showOutput?: boolean;
  readonly onStart?: (pid: number) => void;
}

function ticksOfChildren(): number {
  const field = parseStat(readText("/proc/self/stat"));
  return Number(field("childrenUserTicks")) + Number(field("childrenSystemTicks"));
}

/** They would compete with the next run. Says whether there were any. */
function endLeftovers(group: number | undefined): boolean {
  try {
    return group !== undefined && process.kill(-group, "SIGKILL");
  } catch {
    return false;
  }
}

function tailOf(descriptor: number): string {
  const buffer = Buffer.alloc(TAIL.bytes);
  const from = Math.max(0, fstatSync(descriptor).size - TAIL.bytes);
  return lastLines(buffer.toString("utf8", 0, readSync(descriptor, buffer, 0, TAIL.bytes, from)), TAIL.lines);
}

async function timeRun(
  { words, showOutput, onStart }: UserCommand,
  log: number,
  signal: AbortSignal,
): Promise<Timing> {
  const [program, ...args] = words;
  const [ticksBefore, started] = [ticksOfChildren(), performance.now()];
  // No pipe, so that mlb does no work for the command's output.
  const child = start(program, args, {
    stdio: showOutput ? ["ignore", STANDARD_ERROR, STANDARD_ERROR] : ["ignore", "ignore", log],
  });
  signal.addEventListener("abort", () => void stop(child));
  if (child.pid !== undefined) onStart?.(child.pid);
  const [code, killer] = await once(child, "exit").catch((error) => {
    throw cannotStart(program, error);
  });
  const wallSeconds = (performance.now() - started) / 1000;
  const cpuSeconds = (ticksOfChildren() - ticksBefore) / TICKS_A_SECOND;
  const leftProcesses = endLeftovers(child.pid);
  if (code === 0) return { wallSeconds, cpuSeconds, leftProcesses };

  const how = code === null ? `was killed by ${killer}` : `exited with ${code}`;
  const said = showOutput
    ? ""
    : `\n${tailOf(log) || "It printed no error; --show-output shows all its output."}`;
  throw new InconclusiveError(`${printable(words.map(shellQuote).join(" "))} ${how}${said}`);
}

export function runCommand(command: UserCommand, signal: AbortSignal): Promise<Timing> {
  return withScratchDirectory(async (scratch) => {
    const log = openSync(join(scratch, "errors"), "a+");
    // The command is in a session of its own, so Ctrl-Z stops only the clock's reader.
    let wasStopped = false;
    const onContinue = (): void => {
      wasStopped = true;
    };
    process.on("SIGCONT", onContinue);
    try {
      const timing = await timeRun(command, log, signal);
      // After a stop, the command's SIGCHLD may be handled before the SIGCONT.
      await signalsDelivered();
      if (wasStopped)
        throw new InconclusiveError("mlb was stopped and continued, so the run's time is unknown");
      return timing;
    } finally {
      process.off("SIGCONT", onContinue);
      closeSync(log);
    }
  });
}
