import type { Core } from "../balancer/shipped-core.js";
import { type Estimate, estimate, mean } from "../basics/statistics.js";
import { wholeNumber } from "../basics/value-checks.js";
import { type PolicyName, RIVALS } from "./policies/policy.js";
import { DEFAULT_SEEDS, MAX_SEED, MAX_SEEDS } from "./random.js";
import { type SimulationResult, simulate, type TaskResult } from "./result.js";
import type { Scenario } from "./scenario.js";

export interface CompareOptions {
  /** How many seeds. Default: 5. */
  readonly seeds?: number;
  /** The first of them. Default: 1. */
  readonly seed?: number;
  readonly core?: Core;
}

/** Tasks that have one name, taken together. */
export interface GroupSummary {
  readonly name: string;
  readonly count: number;
  readonly intensive: boolean;
  /** Null unless every one of them finished. */
  readonly runtimeSeconds: Estimate | null;
  readonly stretch: Estimate | null;
  /** The share of time saved against `cfs` with the same seed: 0.03 is 3% sooner. */
  readonly gain: Estimate | null;
}

export interface PolicySummary {
  readonly policy: PolicyName;
  readonly level: Estimate;
  readonly bandwidthMBps: Estimate;
  readonly swaps: Estimate;
  readonly migrations: Estimate;
  readonly fairness: Estimate | null;
  /** The mean gain of all tasks, of the intensive ones, and of the others. */
  readonly gain: Estimate | null;
  readonly intensiveGain: Estimate | null;
  readonly otherGain: Estimate | null;
  readonly tasks: readonly GroupSummary[];
}

export interface Comparison {
  readonly simulated: true;
  readonly scenario: string;
  readonly seeds: readonly number[];
  readonly policies: readonly PolicySummary[];
}

type Runs = readonly SimulationResult[];
type Chosen = (task: TaskResult) => boolean;

export function seedsOf({ seeds = DEFAULT_SEEDS, seed = 1 }: CompareOptions): number[] {
  const first = wholeNumber(seed, "seed", 0, MAX_SEED);
  const length = wholeNumber(seeds, "seeds", 1, MAX_SEEDS);
  return Array.from({ length }, (_, index) => (first + index) % (MAX_SEED + 1));
}

function estimateOfAll(samples: readonly (number | null)[]): Estimate | null {
  return samples.includes(null) ? null : estimate(samples as number[]);
}

function meanOf(run: SimulationResult, chosen: Chosen, field: "stretch" | "runtimeSeconds"): number | null {
  const values = run.tasks.filter(chosen).map((task) => task[field]);
  return values.length === 0 || values.includes(null) ? null : mean(values as number[]);
}

/** The time that some tasks save against `baseline`, whose runs have the same seeds and tasks. */
export function gainOver(baseline: Runs, runs: Runs, chosen: Chosen): Estimate | null {
  return estimateOfAll(
    runs.map((run, index) => {
      const both: Chosen = (task) =>
        chosen(task) && [run, baseline[index]].every(({ tasks }) => tasks[task.pid - 1].stretch !== null);
      const [before, after] = [baseline[index], run].map((each) => meanOf(each, both, "stretch"));
      return before === null || after === null ? null : 1 - after / before;
    }),
  );
}

export function summarise(runs: Runs, baseline: Runs): PolicySummary {
  const tasks = [...new Set(runs[0].tasks.map(({ name }) => name))].map((name): GroupSummary => {
    const chosen: Chosen = (task) => task.name === name;
    const members = runs[0].tasks.filter(chosen);
    return {
      name,
      count: members.length,
      intensive: members.every((task) => task.intensive),
      runtimeSeconds: estimateOfAll(runs.map((run) => meanOf(run, chosen, "runtimeSeconds"))),
      stretch: estimateOfAll(
        runs.map((run) => meanOf(run, (task) => chosen(task) && task.stretch !== null, "stretch")),
      ),
      gain: gainOver(baseline, runs, chosen),
    };
  });
  return {
    policy: runs[0].policy,
    level: estimate(runs.map((run) => run.level)),
    bandwidthMBps: estimate(runs.map((run) => run.bandwidthMBps)),
    swaps: estimate(runs.map((run) => run.swaps)),
    migrations: estimate(runs.map((run) => run.migrations)),
    fairness: estimateOfAll(runs.map((run) => run.fairness)),
    gain: gainOver(baseline, runs, () => true),
    intensiveGain: gainOver(baseline, runs, (task) => task.intensive),
    otherGain: gainOver(baseline, runs, (task) => !task.intensive),
    tasks,
  };
}

export function runSeeds(
  scenario: Scenario,
  policy: PolicyName,
  options: CompareOptions,
): SimulationResult[] {
  return seedsOf(options).map((seed) => simulate(scenario, { policy, seed, core: options.core }));
}

/** Runs a scenario under `cfs`, `mlb` and `vbsc`, each with the same seeds. */
export function compare(scenario: Scenario, options: CompareOptions = {}): Comparison {
  const runs = RIVALS.map((policy) => runSeeds(scenario, policy, options));
  const baseline = runs[RIVALS.indexOf("cfs")];
  const policies = runs.map((each) => summarise(each, baseline));
  return { simulated: true, scenario: scenario.name, seeds: seedsOf(options), policies };
}
