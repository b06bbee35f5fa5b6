// A job in a process of its own. A thread could not be stopped in the middle of a step, or take its harness with it.
import type { ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { lastLines, start, stop } from "../../../host/run.js";
import type { PortableModel } from "../../../kernel-patch/model-copy/load.js";
import type { Subject } from "../backends/backend.js";
import type { VerifyOptions } from "../options.js";
import type { PartResult } from "./job.js";
import type { Part } from "./ledger.js";

/** The first message to a worker. Each later one is a `Part`. */
export interface Briefing {
  readonly options: Omit<VerifyOptions, "model" | "onProgress" | "onStage">;
  readonly model: PortableModel;
  readonly subject: Subject;
  readonly scratch: string;
}

/** A worker's message about the oldest of its parts. */
export type Report =
  { readonly result: PartResult } | { readonly intervals: number; readonly fraction?: number };

/** The exit code of a worker that met bad input. The main process meets it again, and reports it. */
export const MET_BAD_INPUT = 2;
const KEPT_CHARACTERS = 4096;

function nodeArguments(): string[] {
  const extension = extname(import.meta.url);
  const program = fileURLToPath(new URL(`worker-main${extension}`, import.meta.url));
  if (extension !== ".ts") return [program];
  return ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href, program];
}

export interface WorkerEvents {
  onReport(part: Part, report: Report): void;
  /** It ended by itself, with these parts undone. There is no cause for bad input. */
  onLoss(parts: readonly Part[], cause: string | undefined): void;
}

export class Worker {
  /** Those that it was given and has not finished, oldest first. */
  readonly parts: Part[] = [];
  isRunning = true;
  readonly #child: ChildProcess;

  constructor(briefing: Briefing, events: WorkerEvents) {
    const child = start(process.execPath, nodeArguments(), {
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      serialization: "advanced",
    });
    this.#child = child;
    let output = "";
    const keep = (text: string): void => {
      output = (output + text).slice(-KEPT_CHARACTERS);
    };
    child.stderr?.setEncoding("utf8").on("data", keep);
    child.on("error", (error) => keep(error.message));
    child.on("message", (report: Report) => {
      const part = "result" in report ? this.parts.shift() : this.parts[0];
      if (this.isRunning && part !== undefined) events.onReport(part, report);
    });
    child.once("close", (code, signal) => {
      if (!this.isRunning) return;
      this.isRunning = false;
      const cause = signal ? `it got ${signal}` : lastLines(output, 10) || `exit code ${code}`;
      events.onLoss(this.parts.splice(0), code === MET_BAD_INPUT ? undefined : cause);
    });
    this.#send(briefing);
  }

  give(part: Part): void {
    this.parts.push(part);
    this.#send(part);
  }

  /** Its harness goes with it. */
  stop(): Promise<void> {
    this.isRunning = false;
    return stop(this.#child);
  }

  #send(message: Briefing | Part): void {
    if (this.#child.connected) this.#child.send(message, () => {});
  }
}
