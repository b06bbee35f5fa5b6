import { closeSync, constants, existsSync, openSync, readSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { TraceWriter } from "../../formats/trace/write.js";
import { fileError } from "../../host/files.js";
import { decodeFile } from "../../host/input/decode.js";
import { splitLines } from "../../host/input/lines.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { FIRST_REVISION } from "../../model/schema/schema.js";
import { type RecordedStep, RecordParser } from "./parse.js";
import { PARAMETERS } from "./status.js";

export const KERNEL_STREAM = "/sys/kernel/debug/sched_mlb/record";

const POLL_MS = 50;

export interface KernelRecordOptions {
  /** The kernel's stream, or a saved copy of it. */
  readonly stream: string;
  readonly out: string;
  /** Default: until `signal`, or the end of a saved copy. */
  readonly durationSeconds?: number;
  /** Ends the recording, with a whole trace. */
  readonly signal?: AbortSignal;
  readonly core: Core;
}

export function hasKernelStream(): boolean {
  return existsSync(KERNEL_STREAM);
}

function openStream(path: string): number {
  try {
    return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    const code = (error as NodeJS.ErrnoException).code ?? "";
    const remedy = {
      ENOENT: "it needs a kernel with CONFIG_SCHED_MLB=y, and debugfs mounted on /sys/kernel/debug",
      EACCES: "only root may read it",
      EPERM: "only root may read it, and not in a locked-down kernel",
      EBUSY: "another reader has it open",
    }[code];
    if (remedy === undefined || (path !== KERNEL_STREAM && code !== "EBUSY"))
      throw fileError(path, "read", error);
    throw new InconclusiveError(`${path}: ${remedy}`);
  }
}

/** The bytes that are waiting, or nothing at the end. A blocking read could not be cut short. */
export function readWaiting(path: string, descriptor: number, buffer: Buffer): string | undefined {
  try {
    const length = readSync(descriptor, buffer);
    return length === 0 ? undefined : buffer.toString("latin1", 0, length);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EAGAIN") return "";
    throw fileError(path, "read", error);
  }
}

async function* liveText({ stream, durationSeconds, signal }: KernelRecordOptions): AsyncGenerator<string> {
  const deadline = performance.now() + (durationSeconds ?? Infinity) * 1000;
  const buffer = Buffer.alloc(1 << 20);
  const descriptor = openStream(stream);
  try {
    while (!signal?.aborted && performance.now() < deadline) {
      const text = readWaiting(stream, descriptor, buffer);
      if (text === undefined) return;
      yield text;
      await sleep(text === "" ? POLL_MS : 0);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The kernel's file is a regular one with no size. One that cannot be seen is for `openStream` to explain. */
function isSavedCopy(path: string): boolean {
  try {
    return path === "-" || !statSync(path).isFile() || statSync(path).size > 0;
  } catch {
    return false;
  }
}

async function* stepsOf(options: KernelRecordOptions, parser: RecordParser): AsyncGenerator<RecordedStep> {
  let isLineCut = false;
  async function* text(): AsyncGenerator<string> {
    let last = "\n";
    for await (const chunk of isSavedCopy(options.stream) ? decodeFile(options.stream) : liveText(options)) {
      last = chunk.at(-1) ?? last;
      yield chunk;
      if (options.signal?.aborted) break;
    }
    isLineCut = last !== "\n";
  }
  try {
    for await (const { lines } of splitLines(text(), options.stream)) {
      for (const line of lines) {
        const step = parser.push(line);
        if (step !== undefined) yield step;
      }
    }
  } catch (error) {
    // A copy may end anywhere.
    if (!(isLineCut && parser.hasResumed && error instanceof InputError)) throw error;
  }
}

export function writeStep(writer: TraceWriter, { header, interval }: RecordedStep, note?: string): void {
  if (header !== undefined) writer.header({ source: "kernel", note, revision: FIRST_REVISION, ...header });
  writer.interval(interval);
}

/** Writes the patched kernel's record as a trace. A last step that is cut short counts as lost. */
export async function recordFromKernel(
  options: KernelRecordOptions,
): Promise<{ intervals: number; lost: number; unread: string[] }> {
  const parser = new RecordParser(options.stream, schemaOf(options.core));
  const writer = new TraceWriter(options.out);
  let intervals = 0;
  try {
    for await (const step of stepsOf(options, parser)) {
      writeStep(
        writer,
        step,
        parser.lost > 0 ? `${parser.lost} steps were lost before this point` : undefined,
      );
      intervals++;
    }
    if (intervals === 0) {
      throw new InconclusiveError(
        `${options.stream}: no step was recorded; see ${PARAMETERS}/state, and record for longer than interval_ms`,
      );
    }
    writer.commit();
  } finally {
    writer.discard();
  }
  return { intervals, lost: parser.lost + Number(parser.isInsideStep), unread: [...parser.unread] };
}
