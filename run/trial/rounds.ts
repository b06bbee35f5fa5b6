// The order of a trial's runs, whichever way MLB is switched on.
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import type { Side } from "./analysis.js";
import { TrialFailure } from "./errors.js";
import type { Run } from "./measure.js";
import type { Round } from "./result.js";

export interface TrialOptions {
  readonly model: Model;
  /** Pairs of runs; at least 2. */
  readonly rounds: number;
  /** Of their order. Default: a random one. */
  readonly seed?: number;
  /** As `--param` takes them. */
  readonly params?: Readonly<Record<string, string>>;
  /** Gets the steps, even of a trial that fails. */
  readonly trace?: string;
  /** Puts the tasks' names in the result and the trace, and this command line in the result. */
  readonly reveal?: { readonly command: readonly string[] };
  /** Called before each run. */
  readonly onProgress?: (fraction: number, detail: string) => void;
  readonly onWarning: (message: string) => void;
}

export interface Runner {
  measure(side: Side): Promise<Run>;
  /** Follows each round, with its run that had MLB on, or with nothing if the round failed. */
  review?(on?: Run): Promise<void>;
  noStepError(wallSeconds: number): Error;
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

export async function runRounds(
  runner: Runner,
  order: readonly Side[],
  onProgress: TrialOptions["onProgress"],
): Promise<Round[]> {
  let done = 0;
  // The review follows a whole round, so what it leaves in the caches meets either side as often.
  async function play(name: string, sides: readonly Side[]): Promise<Run[]> {
    const runs: Run[] = [];
    try {
      for (const side of sides) {
        const place = `${name}, MLB ${side}`;
        onProgress?.(done++ / (2 * order.length + 1), place);
        runs.push(await at(place, () => runner.measure(side)));
      }
    } catch (error) {
      // For the trace, and since a divergence matters more than what it may have caused.
      await at(name, async () => runner.review?.());
      throw error;
    }
    await at(name, async () => runner.review?.(runs[sides.indexOf("on")]));
    return runs;
  }
  const expectSteps = (runs: readonly Run[]): void => {
    if (runs.every(({ steps }) => steps === 0)) throw runner.noStepError(runs[0].wallSeconds);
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
