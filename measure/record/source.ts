// `mlb record` has two sources: perf on any kernel, and the records of a patched one.
import { existsSync, statSync } from "node:fs";
import { SIGNALS } from "../../host/cleanup.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { hasKernelStream, KERNEL_STREAM, recordFromKernel } from "../kernel-record/record.js";
import { PARAMETERS } from "../kernel-record/status.js";
import type { Recording } from "./output.js";
import { type PerfRecordRequest, recordWithPerf } from "./record.js";

export type Source = "auto" | "perf" | "kernel";

export interface RecordRequest extends Omit<PerfRecordRequest, "signal"> {
  readonly source: Source;
  readonly kernelStream?: string;
  readonly core: Core;
}

const PERF_FLAGS = {
  from: "--from",
  trafficEvent: "--traffic-event",
  fullEvent: "--full-event",
  trafficBytes: "--traffic-bytes",
  intervalSeconds: "--interval",
  platform: "--platform",
  params: "--param",
} as const;

export function chooseSource(request: Partial<RecordRequest>, hasStream: boolean): Exclude<Source, "auto"> {
  const perfFlag =
    request.source === "perf"
      ? "--source perf"
      : Object.entries(PERF_FLAGS).find(
          ([key]) => request[key as keyof typeof PERF_FLAGS] !== undefined,
        )?.[1];
  const kernelFlag =
    request.kernelStream !== undefined ? "--kernel-stream" : request.source === "kernel" && "--source kernel";
  if (perfFlag === PERF_FLAGS.params && kernelFlag)
    throw new InputError(
      `--param cannot go with ${kernelFlag}: a kernel's record holds the parameters that made its decisions; ` +
        `set those in ${PARAMETERS}, or try others with mlb replay --param`,
    );
  if (perfFlag && kernelFlag)
    throw new InputError(
      `${perfFlag} cannot go with ${kernelFlag}: a patched kernel has its own events, interval and constants`,
    );
  return kernelFlag || (hasStream && !perfFlag) ? "kernel" : "perf";
}

/** Ctrl-C ends the recording, not the process. A second one changes nothing, since npm and sudo repeat it. */
async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}

async function fromKernel(request: RecordRequest, signal: AbortSignal): Promise<Recording> {
  const stream = request.kernelStream ?? KERNEL_STREAM;
  request.tell(
    `Recording the patched kernel's own steps from ${stream}; --source perf measures with perf instead`,
  );
  const { intervals, lost, unread } = await recordFromKernel({ ...request, stream, signal });
  const warnings = lost > 0 ? [`${lost} of the kernel's steps were lost`] : [];
  if (unread.length > 0) {
    warnings.push(
      `the trace goes without the kernel's ${printable(unread.join(", "))}, which this model lacks; ` +
        "name the kernel's own model with --model",
    );
  }
  return { intervals, lost, warnings };
}

function checkNotInput(out: string, input: string | undefined): void {
  if (input === undefined || !existsSync(input) || !existsSync(out)) return;
  const [read, written] = [statSync(input), statSync(out)];
  if (read.isFile() && read.ino === written.ino && read.dev === written.dev)
    throw new InputError(`--out ${out}: is the file that is being read`);
}

export async function recordTrace(request: RecordRequest): Promise<Recording> {
  const source = chooseSource(request, hasKernelStream());
  checkNotInput(request.out, request.from ?? request.kernelStream);
  if (source === "kernel") return untilInterrupted((signal) => fromKernel(request, signal));
  // An import that is interrupted leaves no file.
  if (request.from !== undefined) return recordWithPerf(request);
  return untilInterrupted((signal) => recordWithPerf({ ...request, signal }));
}
