import { readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { readTrace } from "../../formats/trace/read.js";
import { fileError } from "../../host/files.js";
import type { OnRead } from "../../host/input/decode.js";
import { packageFile } from "../../host/package-files.js";
import { loadInvariants } from "../../kernel-patch/model-copy/invariants.js";
import { identityOf, type Model } from "../../kernel-patch/model-copy/load.js";
import { isFormerModel } from "../../kernel-patch/model-copy/stored-releases.js";
import type { Invariants } from "../../model/balancer/invariants.js";
import { shippedCore } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { checkSettings } from "../../model/records/params.js";
import { exhaustiveSource } from "./fuzz/exhaustive.js";
import { fuzzSource } from "./fuzz/source.js";
import type { VerifyOptions } from "./options.js";
import { refit } from "./trials/refit.js";
import { type ReadRecords, type TraceOptions, traceSource } from "./trials/trace-source.js";
import { kitFor, type Source } from "./trials/trial.js";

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
async function checkBeginning(read: ReadRecords): Promise<void> {
  let batches = 0;
  for await (const _ of read()) if (++batches === 2) return;
}

async function sourceOfTrace(path: string, model: Model, options: TraceOptions): Promise<Source> {
  const isFile = !isPipe(path);
  // The shipped traces record what the shipped model decides, or what it once did.
  const isShipped = isFile && dirname(realpathSync(path)) === realpathSync(SHIPPED_TRACES);
  async function* refitted(onRead?: OnRead): ReturnType<ReadRecords> {
    for await (const records of readTrace(path, shippedCore, onRead))
      yield refit(records, options.kit.schema);
  }
  const isFormer = isShipped && isFormerModel(identityOf(model));
  const read: ReadRecords =
    isShipped && !isFormer && model.directory !== undefined
      ? refitted
      : (onRead) => readTrace(path, model.core, onRead);
  if (isFile) await checkBeginning(read);
  return traceSource(
    path,
    read,
    { ...options, skipsLater: isFormer },
    isFile ? statSync(path).size : undefined,
  );
}

/** The policy's own invariants, for each source that is held to them. */
export async function invariantsOf(
  options: VerifyOptions,
  model: Model,
): Promise<(source: Source) => Invariants | undefined> {
  const stated = options.invariants || options.exhaustive ? await loadInvariants(model) : undefined;
  return ({ kind }) => (options.invariants || kind === "exhaustive" ? stated : undefined);
}

export async function sourcesOf(options: VerifyOptions, model: Model): Promise<Source[]> {
  const { traces = [], fuzz, exhaustive, shard } = options;
  const generates = fuzz !== undefined || exhaustive;
  if (shard !== undefined && !generates)
    throw new InputError("--shard splits --fuzz or --exhaustive; give one");
  if (traces.filter((path) => path === "-").length > 1)
    throw new InputError("-: standard input is named twice");
  const kit = kitFor(model);
  const settings = checkSettings(options.params ?? {}, kit.schema);
  const params = { ...options.constants, ...settings };
  // A recorded decision was made with the trace's own parameters.
  const holdToRecorded = !options.ignoreRecorded && Object.keys(params).length === 0;
  const sources: Source[] = [];
  for (const path of traces.length > 0 || generates ? traces : shippedTraces())
    sources.push(await sourceOfTrace(path, model, { kit, holdToRecorded, params }));
  if (fuzz !== undefined) sources.push(fuzzSource(fuzz, { kit, shard, params }));
  if (exhaustive) sources.push(exhaustiveSource(shard, kit, settings));
  if (sources.length === 0) throw new InconclusiveError(`${SHIPPED_TRACES}: has no traces to compare`);
  return sources;
}
