import { realpathSync } from "node:fs";
import { setImmediate as yieldToEvents } from "node:timers/promises";
import { type Model, portableOf, withWatch } from "../../kernel-patch/model-copy/load.js";
import { subjectOf } from "./backends/backend.js";
import { type BuiltBackend, buildBackend } from "./backends/build.js";
import type { CodeCoverage } from "./backends/coverage.js";
import { mayKeepOwnState } from "./backends/own-state.js";
import { referenceOf } from "./comparison/reference.js";
import type { Finding, SourceResult } from "./comparison/result.js";
import { compareVetoes } from "./comparison/veto.js";
import { Job } from "./jobs/job.js";
import { Ledger, sourceOfPart } from "./jobs/ledger.js";
import { countJobs, Team } from "./jobs/team.js";
import type { Briefing } from "./jobs/worker.js";
import type { VerifyOptions } from "./options.js";
import { saveReproducer } from "./shrink/reproducer.js";
import { invariantsOf, sourcesOf } from "./sources.js";
import type { Source } from "./trials/trial.js";

/** What is known so far, so that a run that cannot finish still reports it. */
export interface Outcome {
  sources: readonly SourceResult[];
  backend?: BuiltBackend;
  vetoes: number;
  finding?: Finding;
  coverage?: CodeCoverage;
  reason?: string;
}

/** While the C is being built, the model does what it can alone. */
async function preparing<Result>(source: Source, build: Promise<Result>): Promise<Result> {
  let isBuilding = true;
  const settle = (): void => {
    isBuilding = false;
  };
  build.then(settle, settle);
  do await yieldToEvents();
  while (isBuilding && source.prepare?.());
  return build;
}

/** A path such as /dev/stdin means another file in a worker. */
function forWorkers({ model, onProgress, onStage, ...options }: VerifyOptions): Briefing["options"] {
  return { ...options, traces: options.traces?.map((path) => realpathSync(path)) };
}

/** The veto, and then each source, up to the first fault. */
export async function compareAll(
  options: VerifyOptions,
  given: Model,
  scratch: string,
  outcome: Outcome,
): Promise<void> {
  const model = await withWatch(given);
  const sources = await sourcesOf(options, model);
  const invariantsFor = await invariantsOf(options, model);
  const subject = subjectOf(await model.translation(), options.coreDirectory);
  const reference = referenceOf(model, subject);
  const backend = await preparing(sources[0], buildBackend(subject, options, scratch));
  outcome.backend = backend;

  const ledger = new Ledger(sources, reference.kit.schema, options.onProgress);
  outcome.sources = ledger.results;
  const [job, team] = [new Job(reference, backend), new Team(ledger, options.onStage)];
  const portable = portableOf(model);
  try {
    const jobs = countJobs(options, sources);
    // What such a C decides may depend on all the calls before, so they must not be shared out.
    if (portable && jobs > 1 && !(await mayKeepOwnState(subject)))
      team.hire(jobs - 1, { options: forWorkers(options), model: portable, subject, scratch });
    const vetoes = await compareVetoes(reference, await job.harness(), backend.hangMs);
    outcome.vetoes = vetoes.agreed;
    outcome.finding = vetoes.finding;
    if (outcome.finding !== undefined) return;
    await team.work((part, onProgress) =>
      job.compare(sourceOfPart(sources, part), invariantsFor(sources[part.source]), onProgress),
    );
  } finally {
    await Promise.all([team.stop(), job.stop()]);
  }

  const { thrown, failure, results } = ledger;
  if (thrown !== undefined) throw thrown.error;
  if (failure === undefined) {
    outcome.coverage = await backend.coverage?.();
    return;
  }
  const [source, { intervals }] = [sources[results.length - 1], results[results.length - 1]];
  const { position, domain, history } = failure.origin;
  const place =
    source.kind === "trace" ? { interval: intervals + 1, line: position } : { interval: position };
  outcome.finding = { ...failure.fault, source: source.name, ...place, domain, history };
  const context = { reference, backend, subject, invariants: invariantsFor(source) };
  outcome.finding = { ...outcome.finding, reproducer: await saveReproducer(failure, context, options) };
}
