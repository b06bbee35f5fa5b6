import { readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { readTrace } from "../formats/trace/read.js";
import { exhaustiveSource } from "./fuzz/exhaustive.js";
import { fuzzSource } from "./fuzz/source.js";
import type { VerifyOptions } from "./options.js";
import { traceSource } from "./trials/trace-source.js";
import type { Source } from "./trials/trial.js";

const SHIPPED_TRACES = packageFile("verify", "traces");

export function shippedTraces(): string[] {
  const names = readdirSync(SHIPPED_TRACES).filter((name) => /\.jsonl(\.gz)?$/.test(name));
  return names.sort().map((name) => join(SHIPPED_TRACES, name));
}

/** A pipe can be read only once. */
function isPipe(path: string): boolean {
  try {
    return path === "-" || !(statSync(path).isFile() || statSync(path).isDirectory());
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** So that a wrong name or a wrong kind of file is refused before anything is built or booted. */
async function checkBeginning(path: string, core: Core): Promise<void> {
  let batches = 0;
  for await (const _ of readTrace(path, core)) if (++batches === 2) return;
}

async function sourceOfTrace(path: string, model: Model, options: VerifyOptions): Promise<Source> {
  const isFile = !isPipe(path);
  if (isFile) await checkBeginning(path, model.core);
  // The shipped traces record what the shipped model decides, with their own constants.
  const isShipped = isFile && dirname(realpathSync(path)) === realpathSync(SHIPPED_TRACES);
  const isExcused = (isShipped && model.directory !== undefined) || options.constants !== undefined;
  const holdToRecorded = !options.ignoreRecorded && !isExcused;
  const bytes = isFile ? statSync(path).size : undefined;
  return traceSource(path, model.core, { holdToRecorded, constants: options.constants }, bytes);
}

export async function sourcesOf(options: VerifyOptions, model: Model): Promise<Source[]> {
  const { traces = [], fuzz, exhaustive, shard } = options;
  const generates = fuzz !== undefined || exhaustive;
  if (shard !== undefined && !generates)
    throw new InputError("--shard splits --fuzz or --exhaustive; give one");
  if (traces.filter((path) => path === "-").length > 1)
    throw new InputError("-: standard input is named twice");
  const sources: Source[] = [];
  for (const path of traces.length > 0 || generates ? traces : shippedTraces())
    sources.push(await sourceOfTrace(path, model, options));
  if (fuzz !== undefined) sources.push(fuzzSource(fuzz, options));
  if (exhaustive) sources.push(exhaustiveSource(shard));
  if (sources.length === 0) throw new InconclusiveError(`${SHIPPED_TRACES}: has no traces to compare`);
  return sources;
}
