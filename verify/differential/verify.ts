import { withScratchDirectory } from "../../host/files.js";
import { loadModel, type Model } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { wholeNumber } from "../../model/basics/value-checks.js";
import type { BackendName } from "./backends/backend.js";
import { checkBackendOptions } from "./backends/build.js";
import { compareAll, type Outcome } from "./compare-all.js";
import { secondsSince, type VerifyResult, verdictOf } from "./comparison/result.js";
import { neverReached, sumOfTallies } from "./comparison/tally.js";
import { checkOutputBesideTraces, MAX_JOBS, type VerifyOptions } from "./options.js";

/**
 * Holds the C to the model. Bad input throws an `InputError`. Anything else is a result, a guest that
 * does not boot included.
 */
export async function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  const start = performance.now();
  checkBackendOptions(options);
  if (options.jobs !== undefined) wholeNumber(options.jobs, "--jobs", 1, MAX_JOBS);
  checkOutputBesideTraces(options.savePath, options.traces);
  const model = options.model ?? (await loadModel());
  const outcome: Outcome = { sources: [], vetoes: 0 };
  try {
    await withScratchDirectory((scratch) => compareAll(options, model, scratch, outcome));
  } catch (error) {
    // A finding stands even if it could not be saved.
    if (!(error instanceof InconclusiveError || (error instanceof InputError && outcome.finding)))
      throw error;
    if (outcome.finding === undefined) outcome.reason = error.message;
    else options.onStage?.(`The finding was not saved: ${error.message}`);
  }

  const { sources, backend, vetoes, finding, coverage } = outcome;
  const empty = finding ? undefined : sources.find(({ intervals }) => intervals === 0);
  const reason = outcome.reason ?? (empty && `${empty.name}: has no intervals, so nothing was compared`);
  const tally = sumOfTallies(sources, schemaOf(model.core));
  return {
    version: 1,
    result: finding ? verdictOf(finding) : reason ? "inconclusive" : "identical",
    reason,
    backend: options.backend ?? "module",
    accelerator: backend?.accelerator,
    ranIn: backend?.description,
    ...tally,
    swaps: tally.actions.swap,
    vetoes,
    neverReached: neverReached(tally, schemaOf(model.core)),
    sources,
    finding,
    coverage,
    seconds: secondsSince(start),
  };
}

/** `verify`, for traces alone. With no paths, the shipped traces. */
export function verifyTraces(
  paths: readonly string[],
  backend: BackendName = "module",
  model?: Model,
): Promise<VerifyResult> {
  return verify({ traces: paths, backend, model });
}
