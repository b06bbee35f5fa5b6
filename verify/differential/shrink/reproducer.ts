import { join } from "node:path";
import { TraceWriter } from "../../../formats/trace/write.js";
import { cacheFolder, cacheKey } from "../../../host/cache.js";
import type { Core } from "../../../model/balancer/shipped-core.js";
import type { Failure } from "../comparison/comparison.js";
import type { Fault, Reproducer } from "../comparison/result.js";
import { type Case, caseOf, headerOf, traceIntervalOf } from "./case.js";
import { type ShrinkContext, smallestCase } from "./smallest-case.js";

export interface ReproducerOptions {
  /** Default: true. */
  readonly shrink?: boolean;
  /** Where a finding is saved as a trace. Default: in the cache. */
  readonly savePath?: string;
  /** Called as each slow stage begins. */
  readonly onStage?: (message: string) => void;
}

function save(example: Case, fault: Fault, core: Core, savePath: string | undefined): string {
  const path =
    savePath ?? join(cacheFolder("findings"), `${cacheKey([JSON.stringify(example)]).slice(0, 12)}.jsonl`);
  const writer = new TraceWriter(path, core);
  writer.header({ ...headerOf(example), source: "written", note: `Saved by mlb verify: ${fault.message}` });
  for (const interval of example.intervals) writer.interval(traceIntervalOf(interval));
  writer.commit();
  return path;
}

/** Cuts a failure down and saves it as a trace. */
export async function saveReproducer(
  failure: Failure,
  context: ShrinkContext,
  options: ReproducerOptions,
): Promise<Reproducer> {
  const isRecorded = failure.fault.kind === "recorded";
  const single = caseOf(
    failure.steps.slice(-1),
    context.reference.kit.schema,
    isRecorded ? failure.origin.recorded : undefined,
  );
  const unshrunk = { example: single, fault: failure.fault };
  // A recorded decision belongs to its interval as it stands.
  const shrinks = options.shrink !== false && !isRecorded && !failure.isEndless;
  if (shrinks) options.onStage?.("Found a fault; shrinking it");
  const shown = shrinks ? await smallestCase(failure, context) : unshrunk;
  const { example, fault } = shown ?? unshrunk;
  const { cpus, tasks } = example.intervals[example.intervals.length - 1];
  return {
    path: save(example, fault, context.reference.core, options.savePath),
    reproduces: shown !== undefined,
    intervals: example.intervals.length,
    cpus: cpus.length,
    tasks: tasks.length,
    fault,
  };
}
