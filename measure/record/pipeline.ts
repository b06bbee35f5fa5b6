import type { ChildProcess } from "node:child_process";
import { cpus } from "node:os";
import type { Readable, Writable } from "node:stream";
import { SCRIPT_FIELDS } from "../../formats/perf/script-line.js";
import { readSystemFile } from "../../host/machine/system-file.js";
import { start, stop } from "../../host/run.js";
import { PERF_ENV, perfFailure } from "../run-perf.js";
import { SWITCH_EVENT } from "./event-roles.js";

export const TIMER_NS = 10_000_000;
const PING_MS = 50;
const PATIENCE_MS = 20_000;

const CAP_IPC_LOCK = 14n;

/** perf's default of 512 KiB a CPU is all that a user may lock, and holds only about 2,000 samples. */
function bufferArguments(): string[] {
  const capabilities = /\nCapEff:\t([0-9a-f]+)/.exec(readSystemFile("/proc/self/status") ?? "")?.[1] ?? "0";
  if (((BigInt(`0x${capabilities}`) >> CAP_IPC_LOCK) & 1n) === 0n) return [];
  return ["--mmap-pages", cpus().length <= 32 ? "8M" : "2M"];
}

/**
 * One pinned group, read whole (:S) at each context switch and each tick of a timer, which is for
 * tasks that never switch out. Unlike sched:sched_switch, the software event needs no tracefs.
 */
function recordArguments(counters: readonly string[]): string[] {
  const atSwitch = `context-switches/period=1,name=${SWITCH_EVENT}/`;
  const atTick = `cpu-clock/period=${TIMER_NS},name=mlb_timer/`;
  return [
    ...["record", "--all-cpus", "-e", `{${[atSwitch, atTick, ...counters].join(",")}}:SD`],
    ...["--no-buildid", "--no-buildid-cache", "--no-bpf-event", ...bufferArguments()],
    ...["--control", "fd:3", "-o", "-"],
  ];
}

// Without --symfs it loads the symbols of every program that it meets, and falls behind.
const SCRIPT_ARGUMENTS = [
  ...["script", "-i", "-", "--symfs", "/dev/null"],
  ...["--ns", "--show-lost-events", "--show-task-events", "-F", SCRIPT_FIELDS],
];

/** What a child printed if it failed, once it has ended. */
function failureOf(child: ChildProcess): Promise<string | undefined> {
  let stderr = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-10_000);
  });
  return new Promise((resolve) => {
    child.once("error", (error) => resolve(error.message));
    // perf ends by raising the signal that stopped it.
    child.once("close", (code, signal) =>
      resolve(
        code === 0 || signal === "SIGINT" ? undefined : stderr.trim() || `it ended with ${signal ?? code}`,
      ),
    );
  });
}

/** `perf record | perf script`, running. Nothing goes to disk, however long it runs. */
export class PerfPipeline {
  readonly text: AsyncIterable<string>;
  readonly #children: readonly [record: ChildProcess, script: ChildProcess];
  readonly #failures: Promise<(string | undefined)[]>;
  readonly #ping: NodeJS.Timeout;
  #deadline: NodeJS.Timeout | undefined;

  constructor(counters: readonly string[]) {
    const env = { ...process.env, ...PERF_ENV };
    const record = start("perf", recordArguments(counters), {
      env,
      stdio: ["ignore", "pipe", "pipe", "pipe"],
    });
    const script = start("perf", SCRIPT_ARGUMENTS, { env, stdio: [record.stdout, "pipe", "pipe"] });
    record.stdout?.destroy();
    this.#children = [record, script];
    this.#failures = Promise.all(this.#children.map(failureOf));
    this.text = (script.stdout as Readable).setEncoding("utf8");
    // Left alone, perf sleeps until a buffer is half full, by when a task's affinity may be gone with it.
    const control = (record.stdio[3] as Writable).on("error", () => {});
    this.#ping = setInterval(() => control.writableLength === 0 && control.write("ping\n"), PING_MS);
  }

  /** Asks perf to stop. The text goes on until it has handed over all that it holds. */
  finish(): void {
    if (this.#deadline !== undefined) return;
    this.#children[0].kill("SIGINT");
    this.#deadline = setTimeout(() => void this.close(), PATIENCE_MS);
  }

  /** Why perf ended, unless it was asked to. For after the end of the text. */
  async failure(): Promise<Error | undefined> {
    const wasAsked = this.#deadline !== undefined;
    this.finish();
    const [recordFailure, scriptFailure] = await this.#failures;
    // When either fails, so does the other. perf script says this of a stream that never began.
    const isFedNothing = scriptFailure?.includes("incompatible file format");
    const printed = [isFedNothing && recordFailure ? "" : scriptFailure, recordFailure].join("\n").trim();
    return printed === "" && wasAsked ? undefined : perfFailure(printed || "it was stopped from outside");
  }

  async close(): Promise<void> {
    clearInterval(this.#ping);
    clearTimeout(this.#deadline);
    await Promise.all(this.#children.map(stop));
  }
}
