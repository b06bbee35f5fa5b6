import { groupBy } from "../../model/basics/group-by.js";
import { type Estimate, estimate, sum } from "../../model/basics/statistics.js";
import { seedsOf } from "../../model/simulator/compare.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { type GroupShare, gainOf, worstOff } from "./figures.js";
import { naming, type Round, type RoundWithIdeal, runRounds, type Sides } from "./runs.js";
import { baselineOn, type Candidate, type Contender, candidateOn, nameOf, type Side } from "./sides.js";
import { type Ruling, rulingOn, UNCHANGED } from "./verdict.js";

/** Below this, there is nothing to take a share of. */
const LEAST_IDEAL_GAIN = 0.001;
/** Only for the progress bar. */
const USUAL_SECONDS = 600;

/** One model on one scenario, beside the stock scheduler. */
export interface Standing extends Pick<Side, "name" | "params"> {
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
  /** Whether any decision or veto differed from the baseline's. */
  readonly changed: boolean;
  /** The candidate's, over the baseline. */
  readonly gain: Estimate;
  readonly candidate: Standing;
  readonly baseline: Standing;
  /** The baseline again, if it is the shipped model. */
  readonly shipped?: Standing;
  readonly ideal: Pick<Standing, "gain">;
  readonly cfs: Pick<Standing, "migrations">;
}

export interface Judgements {
  readonly simulated: true;
  /** Their names. A scenario whose own parameters make a side another has that name in its standing. */
  readonly candidate: string;
  readonly baseline: string;
  readonly seeds: readonly number[];
  readonly changed: boolean;
  readonly scenarios: readonly Judgement[];
}

export interface JudgeOptions {
  readonly candidate: Candidate;
  /** Default: the shipped model, with its default policy. */
  readonly baseline?: Contender;
  readonly seeds?: number;
  readonly seed?: number;
  /** `fraction` is of all the work. */
  readonly onProgress?: (fraction: number, scenario: string) => void;
}

function commonest(shares: readonly GroupShare[]): string {
  return [...groupBy(shares, ({ name }) => name)].sort(([, a], [, b]) => b.length - a.length)[0][0];
}

/** One candidate's runs of one scenario: a round for each seed. */
export interface Contest {
  readonly scenario: Scenario;
  readonly sides: Sides;
  readonly rounds: readonly RoundWithIdeal[];
}

interface Rounds {
  readonly scenario: Scenario;
  readonly rounds: readonly Round[];
}

/** What the candidate changes of the worst-off group's CPU time, against the baseline. */
export function cpuTimeChangeIn({ scenario, rounds }: Rounds): Estimate {
  const cpuTime = (round: Round, side: keyof Sides): number =>
    worstOff(scenario, round.cfs, round[side]).cpuTime;
  return estimate(rounds.map((round) => cpuTime(round, "candidate") - cpuTime(round, "baseline")));
}

/** The part of a judgement that needs no run of `ideal`. */
export type BriefJudgement = Pick<Judgement, "scenario" | "verdict" | "reason" | "changed" | "gain">;

export function briefJudgementOf(contest: Rounds): BriefJudgement {
  const { scenario, rounds } = contest;
  const [gain, gainOverCfs] = (["baseline", "cfs"] as const).map((before) =>
    estimate(rounds.map((round) => gainOf(scenario, round[before], round.candidate))),
  );
  const changed = rounds.some(({ hasChanged }) => hasChanged);
  const ruling = changed
    ? rulingOn({ gain, gainOverCfs, cpuTimeChange: cpuTimeChangeIn(contest) })
    : UNCHANGED;
  return { scenario: scenario.name, ...ruling, changed, gain };
}

function judgementOf(contest: Contest): Judgement {
  const { scenario, sides, rounds } = contest;
  type Run = Exclude<keyof RoundWithIdeal, "hasChanged">;
  const gain = (before: Run, after: Run): Estimate =>
    estimate(rounds.map((round) => gainOf(scenario, round[before], round[after])));
  const shares = (side: Run): GroupShare[] =>
    rounds.map((round) => worstOff(scenario, round.cfs, round[side]));
  const migrations = (side: Run): Estimate => estimate(rounds.map((round) => round[side].migrations));

  const ideal = gain("cfs", "ideal");
  const isWorthWinning = ideal.mean > Math.max(ideal.ci95 ?? 0, LEAST_IDEAL_GAIN);
  const standing = (side: keyof Sides): Standing => {
    const [own, worst] = [gain("cfs", side), shares(side)];
    return {
      name: sides[side].name,
      params: sides[side].params,
      gain: own,
      shareOfIdeal: isWorthWinning ? own.mean / ideal.mean : null,
      worstOff: { name: commonest(worst), cpuTime: estimate(worst.map(({ cpuTime }) => cpuTime)) },
      migrations: migrations(side),
    };
  };

  const [baseline, candidate] = [standing("baseline"), standing("candidate")];
  return {
    ...briefJudgementOf(contest),
    memory: scenario.memory ?? "paper",
    candidate,
    baseline,
    ...(sides.baseline.core === undefined && { shipped: baseline }),
    ideal: { gain: ideal },
    cfs: { migrations: migrations("cfs") },
  };
}

/** The name that a side has in every scenario, or else `usual`. */
function sharedName(sides: readonly Side[], usual: string): string {
  const [first, ...others] = new Set(sides.map(({ name }) => name));
  return first !== undefined && others.length === 0 ? first : usual;
}

/** For each candidate, a contest in each scenario. All else is run once for all of them. */
export function runContests(
  scenarios: readonly Scenario[],
  candidates: readonly Candidate[],
  options: Omit<JudgeOptions, "candidate">,
): Contest[][] {
  const seeds = seedsOf(options);
  const sides = scenarios.map((scenario) => ({
    own: candidates.map((candidate) => naming(scenario.name, () => candidateOn(scenario, candidate))),
    baseline: naming(`${scenario.name}: the baseline`, () => baselineOn(scenario, options.baseline)),
  }));
  const costs = scenarios.map(
    ({ machine, durationSeconds = USUAL_SECONDS }) => machine.cpus * durationSeconds,
  );
  const total = sum(costs);
  let spent = 0;
  const byScenario = scenarios.map((scenario, index) => {
    const { own, baseline } = sides[index];
    const bySeed = seeds.map((seed, earlier) => {
      const tell = (fraction: number): void => {
        const share = (earlier + fraction) / seeds.length;
        options.onProgress?.((spent + share * costs[index]) / total, scenario.name);
      };
      return naming(`${scenario.name}, seed ${seed}`, () => runRounds(own, baseline, seed, tell));
    });
    spent += costs[index];
    return own.map((candidate, which) => ({
      scenario,
      sides: { candidate, baseline },
      rounds: bySeed.map((rounds) => rounds[which]),
    }));
  });
  return candidates.map((_, which) => byScenario.map((contests) => contests[which]));
}

export function judgementsOf(contests: readonly Contest[], options: JudgeOptions): Judgements {
  const { candidate, baseline = {} } = options;
  const judgements = contests.map(judgementOf);
  return {
    simulated: true,
    candidate: sharedName(
      contests.map(({ sides }) => sides.candidate),
      nameOf(candidate, candidate.params),
    ),
    baseline: sharedName(
      contests.map(({ sides }) => sides.baseline),
      nameOf(baseline),
    ),
    seeds: seedsOf(options),
    changed: judgements.some(({ changed }) => changed),
    scenarios: judgements,
  };
}

/** Sets a candidate beside a baseline, on the same seeds. */
export function judge(scenarios: readonly Scenario[], options: JudgeOptions): Judgements {
  return judgementsOf(runContests(scenarios, [options.candidate], options)[0], options);
}
