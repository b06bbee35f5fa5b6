import { loadInvariants } from "../../kernel-patch/model-copy/invariants.js";
import { type Model, withWatch } from "../../kernel-patch/model-copy/load.js";
import type { Invariants } from "../../model/balancer/invariants.js";
import { type Backend, subjectOf } from "./backends/backend.js";
import { type BuiltBackend, buildBackend } from "./backends/build.js";
import type { CodeCoverage } from "./backends/coverage.js";
import type { Harness } from "./backends/harness.js";
import { Comparison, type Failure } from "./comparison/comparison.js";
import { type Reference, referenceOf } from "./comparison/reference.js";
import { type Finding, type SourceResult, verdictOf } from "./comparison/result.js";
import { neverReached } from "./comparison/tally.js";
import { compareVetoes } from "./comparison/veto.js";
import type { VerifyOptions } from "./options.js";
import { saveReproducer } from "./shrink/reproducer.js";
import { sourcesOf } from "./sources.js";
import type { Source } from "./trials/trial.js";

/** What is known so far, so that a run that cannot finish still reports it. */
export interface Outcome {
  readonly sources: SourceResult[];
  backend?: BuiltBackend;
  vetoes: number;
  finding?: Finding;
  coverage?: CodeCoverage;
  reason?: string;
}

export function secondsSince(start: number): number {
  return Math.round(performance.now() - start) / 1000;
}

async function compareSource(
  source: Source,
  sides: { reference: Reference; backend: Backend; harness: Harness; invariants?: Invariants },
  options: VerifyOptions,
): Promise<[SourceResult, Failure | undefined]> {
  const { name, kind } = source;
  const start = performance.now();
  const comparison = new Comparison(sides.reference, sides.harness, {
    ...sides.backend,
    invariants: sides.invariants,
    onProgress: ({ intervals }) => {
      const fraction = source.fractionDone(intervals);
      options.onProgress?.({ source: name, intervals, seconds: secondsSince(start), fraction });
    },
  });
  const failure = await comparison.run(source);
  const { tally } = comparison;
  const result = failure ? verdictOf(failure.fault) : tally.intervals > 0 ? "identical" : "inconclusive";
  return [
    {
      name,
      kind,
      result,
      ...tally,
      neverReached: neverReached(tally, sides.reference.kit.schema),
      cutToTasks: source.cutToTasks?.(),
      policyChange: source.policyChange?.(),
      seconds: secondsSince(start),
    },
    failure,
  ];
}

/** The veto, and then each source, on one harness and up to the first fault. */
export async function compareAll(
  options: VerifyOptions,
  given: Model,
  scratch: string,
  outcome: Outcome,
): Promise<void> {
  const sources = await sourcesOf(options, given);
  const stated = options.invariants || options.exhaustive ? await loadInvariants(given) : undefined;
  const model = await withWatch(given);
  const subject = subjectOf(await model.translation(), options.coreDirectory);
  const reference = referenceOf(model, subject);
  const backend = await buildBackend(subject, options, scratch);
  outcome.backend = backend;
  const harness = await backend.start();
  try {
    const vetoes = await compareVetoes(reference, harness, backend.hangMs);
    outcome.vetoes = vetoes.agreed;
    outcome.finding = vetoes.finding;
    if (outcome.finding !== undefined) return;

    for (const source of sources) {
      const invariants = options.invariants || source.kind === "exhaustive" ? stated : undefined;
      const [result, failure] = await compareSource(
        source,
        { reference, backend, harness, invariants },
        options,
      );
      outcome.sources.push(result);
      if (failure === undefined) continue;
      await harness.stop();
      const { position, domain, history } = failure.origin;
      const place =
        source.kind === "trace" ? { interval: result.intervals + 1, line: position } : { interval: position };
      outcome.finding = { ...failure.fault, source: source.name, ...place, domain, history };
      const context = { reference, backend, subject, invariants };
      outcome.finding = { ...outcome.finding, reproducer: await saveReproducer(failure, context, options) };
      return;
    }
    if (backend.coverage !== undefined) {
      await harness.quit();
      outcome.coverage = await backend.coverage();
    }
  } finally {
    await harness.stop();
  }
}
