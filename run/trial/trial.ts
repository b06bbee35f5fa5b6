import { randomInt } from "node:crypto";
import { TraceWriter } from "../../formats/trace/write.js";
import { identityOf } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { MAX_SEED } from "../../model/simulator/random.js";
import { paramNames, parseKernelParams } from "../settings.js";
import { drawOrder } from "./analysis.js";
import { withParams } from "./borrow.js";
import { checkModel, checkRecord, noStepError } from "./checks.js";
import type { TrialHost } from "./host.js";
import { readParams, readStatus, withRecord } from "./kernel.js";
import { describeMachine } from "./machine-facts.js";
import { type Bench, measure } from "./measure.js";
import { type FullTrialResult, resultOf } from "./result.js";
import { type Runner, runRounds, type TrialOptions } from "./rounds.js";
import { StepLog } from "./steps.js";

const UNNAMED_MODEL =
  "The kernel's patch is too old to name its model, so the one here is only the one that it was held to.";

function runnerOn(bench: Bench, log: StepLog): Runner {
  return {
    measure: (side) => measure(bench, side),
    async review(on) {
      const replayed = await log.replay();
      if (on !== undefined) checkRecord(on, replayed);
    },
    noStepError: (wallSeconds) => noStepError(wallSeconds, Number(bench.params.interval_ms)),
  };
}

/** Times the host's command with MLB off and on. What would make the figures wrong throws instead. */
export async function runTrial(host: TrialHost, options: TrialOptions): Promise<FullTrialResult> {
  const { model, reveal, seed = randomInt(MAX_SEED) } = options;
  const schema = schemaOf(model.core);
  const settings = parseKernelParams(options.params ?? {}, schema);
  const trace = options.trace === undefined ? undefined : new TraceWriter(options.trace);
  const log = new StepLog(model.core, { trace, taskNames: reveal !== undefined });

  async function trial(): Promise<FullTrialResult> {
    const { platform = "unknown", model: kernelsModel } = await readStatus(host);
    checkModel(model, kernelsModel);
    const setting = {
      machine: await describeMachine(host),
      platform,
      model: kernelsModel ?? identityOf(model),
      seed,
    };
    const result = await withParams(host, settings, options.onWarning, async () => {
      // If MLB was on, these steps are from before the trial.
      await host.drainRecord();
      const params = await readParams(host, paramNames(schema));
      const bench = {
        host,
        params,
        asksForSteps: schema.asksForSteps,
        keep: (text: string) => log.keep(text),
      };
      const rounds = await runRounds(
        runnerOn(bench, log),
        drawOrder(options.rounds, seed),
        options.onProgress,
      );
      return resultOf(rounds, { ...setting, params });
    });
    return {
      ...result,
      ...(kernelsModel === undefined && { notes: [...result.notes, UNNAMED_MODEL] }),
      ...(reveal && { command: [...reveal.command], tasks: log.totals.busiest }),
    };
  }
  try {
    return await withRecord(host, trial);
  } finally {
    if (log.steps > 0) trace?.commit();
    trace?.discard();
  }
}
