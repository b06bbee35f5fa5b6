import { randomInt } from "node:crypto";
import { TraceWriter } from "../../formats/trace/write.js";
import { identityOf, type Model } from "../../kernel-patch/model-copy/load.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { MAX_SEED } from "../../model/simulator/random.js";
import { paramNames, parseKernelParams } from "../settings.js";
import { drawOrder, type Side } from "./analysis.js";
import { withParams } from "./borrow.js";
import { checkModel, checkRecord, noStepError } from "./checks.js";
import { TrialFailure } from "./errors.js";
import type { TrialHost } from "./host.js";
import { readParams, readStatus, withRecord } from "./kernel.js";
import { describeMachine } from "./machine-facts.js";
import { type Bench, measure, type Run } from "./measure.js";
import { type FullTrialResult, type Round, resultOf } from "./result.js";
import { StepLog } from "./steps.js";

const UNNAMED_MODEL =
  "The kernel's patch is too old to name its model, so the one here is only the one that it was held to.";

export interface TrialOptions {
  readonly model: Model;
  /** Pairs of runs; at least 2. */
  readonly rounds: number;
  /** Of their order. Default: a random one. */
  readonly seed?: number;
  /** As `--param` takes them. */
  readonly params?: Readonly<Record<string, string>>;
  /** Gets the record, even of a trial that fails. */
  readonly trace?: string;
  /** Puts the tasks' names in the result and the trace, and this command line in the result. */
  readonly reveal?: { readonly command: readonly string[] };
  /** Called before each run. */
  readonly onProgress?: (fraction: number, detail: string) => void;
  readonly onWarning: (message: string) => void;
}

/** Says in which run a trial ended. */
async function at<Result>(place: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InconclusiveError || error instanceof TrialFailure)
      error.message = `${place}: ${error.message}`;
    throw error;
  }
}

async function runRounds(
  bench: Bench,
  log: StepLog,
  order: readonly Side[],
  onProgress: TrialOptions["onProgress"],
): Promise<Round[]> {
  let done = 0;
  // The replay follows a whole round, so what it leaves in the caches meets either side as often.
  async function play(name: string, sides: readonly Side[]): Promise<Run[]> {
    const runs: Run[] = [];
    try {
      for (const side of sides) {
        const place = `${name}, MLB ${side}`;
        onProgress?.(done++ / (2 * order.length + 1), place);
        runs.push(await at(place, () => measure(bench, side)));
      }
    } catch (error) {
      // For the trace, and since a divergence matters more than what it may have caused.
      await at(name, () => log.replay());
      throw error;
    }
    await at(name, async () => checkRecord(runs[sides.indexOf("on")], await log.replay()));
    return runs;
  }
  const expectSteps = (runs: readonly Run[]): void => {
    if (runs.every(({ steps }) => steps === 0))
      throw noStepError(runs[0].wallSeconds, Number(bench.params.interval_ms));
  };

  // With MLB on, so that most of what can go wrong does so in the first run.
  expectSteps(await play("warm-up", ["on"]));
  const rounds: Round[] = [];
  for (const [index, first] of order.entries()) {
    const sides: Side[] = first === "on" ? ["on", "off"] : ["off", "on"];
    const runs = await play(`round ${index + 1} of ${order.length}`, sides);
    rounds.push({ first, off: runs[sides.indexOf("off")], on: runs[sides.indexOf("on")] });
  }
  expectSteps(rounds.map(({ on }) => on));
  return rounds;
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
    const setting = { machine: await describeMachine(host), platform, model: identityOf(model), seed };
    const result = await withParams(host, settings, options.onWarning, async () => {
      // If MLB was on, these steps are from before the trial.
      await host.drainRecord();
      const params = await readParams(host, paramNames(schema));
      const bench = { host, params, keep: (text: string) => log.keep(text) };
      const rounds = await runRounds(bench, log, drawOrder(options.rounds, seed), options.onProgress);
      return resultOf(rounds, { ...setting, params });
    });
    return {
      ...result,
      ...(kernelsModel === undefined && { notes: [...result.notes, UNNAMED_MODEL] }),
      ...(reveal && { command: [...reveal.command], tasks: log.tasks }),
    };
  }
  try {
    return await withRecord(host, trial);
  } finally {
    if (log.steps > 0) trace?.commit();
    trace?.discard();
  }
}
