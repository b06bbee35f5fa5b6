import { InputError } from "../../model/basics/errors.js";
import { groupBy } from "../../model/basics/group-by.js";
import { type Estimate, estimate, sum } from "../../model/basics/statistics.js";
import { seedsOf } from "../../model/simulator/compare.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { type GroupShare, gainOf, worstOff } from "./figures.js";
import { type Candidate, checkCandidate, type Round, RUNS_IN_ROUND, runRound } from "./runs.js";
import { type Ruling, rulingOn, UNCHANGED } from "./verdict.js";

/** Below this, there is nothing to take a share of. */
const LEAST_IDEAL_GAIN = 0.001;
/** Only for the progress bar. */
const USUAL_SECONDS = 600;

/** One model on one scenario, beside the stock scheduler. */
export interface Standing {
  readonly gain: Estimate;
  /** Null where `ideal` does not clearly gain. */
  readonly shareOfIdeal: number | null;
  /** The CPU time of each seed's worst-off group, and the group that this most often was. */
  readonly worstOff: { readonly name: string; readonly cpuTime: Estimate };
  readonly migrations: Estimate;
}

export interface Judgement extends Ruling {
  readonly scenario: string;
  readonly memory: MemoryModel;
  /** Whether any decision or veto differed from the shipped model's. */
  readonly changed: boolean;
  /** The candidate's, over the shipped model. */
  readonly gain: Estimate;
  readonly candidate: Standing;
  readonly shipped: Standing;
  readonly ideal: Pick<Standing, "gain">;
  readonly cfs: Pick<Standing, "migrations">;
}

export interface Judgements {
  readonly simulated: true;
  readonly seeds: readonly number[];
  readonly changed: boolean;
  readonly scenarios: readonly Judgement[];
}

export interface JudgeOptions extends Candidate {
  readonly seeds?: number;
  readonly seed?: number;
  /** `fraction` is of all the work. */
  readonly onProgress?: (fraction: number, scenario: string) => void;
}

function commonest(shares: readonly GroupShare[]): string {
  return [...groupBy(shares, ({ name }) => name)].sort(([, a], [, b]) => b.length - a.length)[0][0];
}

function judgementOf(scenario: Scenario, rounds: readonly Round[]): Judgement {
  type Side = Exclude<keyof Round, "hasChanged">;
  const gain = (before: Side, after: Side): Estimate =>
    estimate(rounds.map((round) => gainOf(scenario, round[before], round[after])));
  const shares = (side: Side): GroupShare[] =>
    rounds.map((round) => worstOff(scenario, round.cfs, round[side]));
  const migrations = (side: Side): Estimate => estimate(rounds.map((round) => round[side].migrations));

  const ideal = gain("cfs", "ideal");
  const isWorthWinning = ideal.mean > Math.max(ideal.ci95 ?? 0, LEAST_IDEAL_GAIN);
  const standing = (side: Side): Standing => {
    const [own, worst] = [gain("cfs", side), shares(side)];
    return {
      gain: own,
      shareOfIdeal: isWorthWinning ? own.mean / ideal.mean : null,
      worstOff: { name: commonest(worst), cpuTime: estimate(worst.map(({ cpuTime }) => cpuTime)) },
      migrations: migrations(side),
    };
  };

  const changed = rounds.some(({ hasChanged }) => hasChanged);
  const [before, after] = [shares("shipped"), shares("candidate")];
  const cpuTimeChange = estimate(after.map(({ cpuTime }, index) => cpuTime - before[index].cpuTime));
  const [overShipped, candidate] = [gain("shipped", "candidate"), standing("candidate")];
  return {
    scenario: scenario.name,
    ...(changed ? rulingOn({ gain: overShipped, gainOverCfs: candidate.gain, cpuTimeChange }) : UNCHANGED),
    memory: scenario.memory ?? "paper",
    changed,
    gain: overShipped,
    candidate,
    shipped: standing("shipped"),
    ideal: { gain: ideal },
    cfs: { migrations: migrations("cfs") },
  };
}

function naming<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** Sets a candidate beside the shipped model with its defaults, on the same seeds. */
export function judge(scenarios: readonly Scenario[], options: JudgeOptions): Judgements {
  const seeds = seedsOf(options);
  for (const scenario of scenarios) naming(scenario.name, () => checkCandidate(scenario, options));
  const costs = scenarios.map(
    ({ machine, durationSeconds = USUAL_SECONDS }) => machine.cpus * durationSeconds,
  );
  const total = sum(costs);
  let spent = 0;
  const judgements = scenarios.map((scenario, index) => {
    const rounds = seeds.map((seed, earlier) => {
      const tell = (runs: number): void => {
        const share = (earlier + runs / RUNS_IN_ROUND) / seeds.length;
        options.onProgress?.((spent + share * costs[index]) / total, scenario.name);
      };
      return naming(`${scenario.name}, seed ${seed}`, () => runRound(scenario, options, seed, tell));
    });
    spent += costs[index];
    return judgementOf(scenario, rounds);
  });
  return {
    simulated: true,
    seeds,
    changed: judgements.some(({ changed }) => changed),
    scenarios: judgements,
  };
}
