import { schemaOf } from "../../model/balancer/shipped-core.js";
import { type Estimate, estimate } from "../../model/basics/statistics.js";
import type { Platform } from "../../model/contention/platforms.js";
import { defaultsOf, type Settings } from "../../model/records/params.js";
import { withStoredDefaults } from "../../model/records/stored.js";
import type { Interval } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { builtInUnder } from "../../model/simulator/built-in.js";
import { type CompareOptions, gainOver, seedsOf } from "../../model/simulator/compare.js";
import { SECOND } from "../../model/simulator/constants.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import type { PolicyName } from "../../model/simulator/policies/policy.js";
import { type SimulationResult, simulate, type TaskResult } from "../../model/simulator/result.js";
import { type Scenario, type Variation, varyScenario } from "../../model/simulator/scenario.js";

export interface ExperimentOptions extends CompareOptions {
  /** Runs every scenario on this platform's memory, in place of its own. */
  readonly platform?: Platform;
  /** Default: both. */
  readonly memory?: MemoryModel;
  /** Replaces MLB's parameters in every scenario. */
  readonly params?: Settings;
  /** Called before each scenario is run under a policy. */
  readonly onProgress?: (scenario: string, policy: PolicyName, memory: MemoryModel) => void;
}

export interface Run extends SimulationResult {
  /** The intervals that end after `from` seconds and no later than `to`. */
  between(from: number, to: number): Interval[];
}

/** The claims are the paper's, so they are tried on its variant unless another is asked for. */
function paperVariantOf(schema: Schema): Settings {
  const { variant } = defaultsOf(withStoredDefaults(schema));
  return { variant };
}

/** Runs the built-in scenarios that claims ask for, each only once. */
export class Lab {
  readonly #runs = new Map<string, Run[]>();

  constructor(
    private readonly memory: MemoryModel,
    private readonly options: ExperimentOptions,
  ) {}

  runs(name: string, policy: PolicyName, variation: Variation = {}): Run[] {
    const key = JSON.stringify([name, policy, variation]);
    let runs = this.#runs.get(key);
    if (runs === undefined) {
      this.options.onProgress?.(name, policy, this.memory);
      const { platform, core } = this.options;
      const params = { ...paperVariantOf(schemaOf(core)), ...this.options.params };
      const scenario = varyScenario(
        varyScenario(builtInUnder(name, this.memory), { platform, params }),
        variation,
      );
      runs = seedsOf(this.options).map((seed) => this.#run(scenario, policy, seed));
      this.#runs.set(key, runs);
    }
    return runs;
  }

  measure(name: string, policy: PolicyName, figure: (run: Run) => number, variation?: Variation): Estimate {
    return estimate(this.runs(name, policy, variation).map(figure));
  }

  /** A figure under a policy, as a change from the same seed under `cfs`: -0.1 is a tenth less. */
  change(name: string, policy: PolicyName, figure: (run: Run) => number, variation?: Variation): Estimate {
    const baseline = this.runs(name, "cfs");
    const runs = this.runs(name, policy, variation);
    return estimate(runs.map((run, index) => figure(run) / figure(baseline[index]) - 1));
  }

  /** The time that some tasks save against `cfs`. */
  gain(name: string, policy: PolicyName, chosen: (task: TaskResult) => boolean): Estimate {
    return gainOver(this.runs(name, "cfs"), this.runs(name, policy), chosen) as Estimate;
  }

  /** MLB's gain for each memory-bound program, or for each of the others, the least first. */
  gainsByProgram(name: string, intensive: boolean): [string, Estimate][] {
    const tasks = this.runs(name, "cfs")[0].tasks.filter((task) => task.intensive === intensive);
    return [...new Set(tasks.map((task) => task.name))]
      .map((program): [string, Estimate] => [
        program,
        this.gain(name, "mlb", (task) => task.name === program),
      ])
      .sort(([, a], [, b]) => a.mean - b.mean);
  }

  #run(scenario: Scenario, policy: PolicyName, seed: number): Run {
    const intervals: Interval[] = [];
    const result = simulate(scenario, {
      policy,
      seed,
      core: this.options.core,
      onInterval: ({ interval }) => intervals.push({ ...interval, tasks: [], queues: undefined }),
    });
    const between = (from: number, to: number): Interval[] =>
      intervals.filter(({ timeNs = 0 }) => timeNs > from * SECOND && timeNs <= to * SECOND);
    return { ...result, between };
  }
}
