// What happened in a run, in memory that does not grow with its length.
import type { TrafficSource } from "../measure/traffic/source.js";
import type { Observation } from "../measure/watch/intervals.js";
import { isSteadyOther } from "../measure/watch/others.js";
import { accountOf, type Outcome } from "../model/balancer/outcome.js";
import { parseCpuList } from "../model/basics/cpu-list.js";
import { migrationsOf, movesTasks } from "../model/records/actions.js";
import type { Interval } from "../model/records/types.js";
import type { Attempt } from "./carry-out.js";

const MOST_NAMES = 100;

/** All the threads of one name, over the steps at which the model found them intensive. */
export interface Hunger {
  readonly label: string;
  runtimeNs: number;
  traffic: number;
}

/** What bore on a step besides traffic. */
export type Circumstance = "forking" | "pinned" | "others" | "uncrowded";

class Counts<Key> extends Map<Key, number> {
  add(key: Key): void {
    if (this.has(key) || this.size < MOST_NAMES) this.set(key, (this.get(key) ?? 0) + 1);
  }

  get mostFirst(): [Key, number][] {
    return [...this].sort(([, a], [, b]) => b - a);
  }
}

export class Tally {
  steps = 0;
  /** The swaps and one-way moves that the model decided on. */
  decided = 0;
  swaps = 0;
  moves = 0;
  /** The stock scheduler's moves that were taken back. */
  vetoes = 0;
  readonly hungry = new Map<string, Hunger>();
  /** By the threads' names. */
  readonly moved = new Counts<string>();
  readonly obstacles = new Counts<string>();
  /** Of the steps that had a hungry task, if any had, since the others say nothing of why it stayed. */
  readonly stops = new Counts<string | undefined>();
  /** The policy's, once for each step at which a hungry thread stayed. */
  readonly reasonsToStay = new Counts<string>();
  readonly circumstances = new Counts<Circumstance>();
  readonly notes: string[] = [];

  constructor(private readonly traffic: TrafficSource) {}

  addStep(interval: Interval, outcome: Outcome, threads: Observation["threads"]): void {
    const [{ decision, tasks }, { threshold, reasonsToStay }] = [outcome, accountOf(outcome)];
    this.steps++;
    this.decided += decision.actions.filter(movesTasks).length;
    const intensive = new Set(tasks.filter(({ intensity }) => intensity > threshold).map(({ pid }) => pid));
    const movers = new Set(decision.actions.flatMap(migrationsOf).map(({ pid }) => pid));
    const hadNone = this.hungry.size === 0;
    for (const { pid, runtimeNs, traffic } of interval.tasks) {
      const thread = threads.get(pid);
      if (thread === undefined || !intensive.has(pid)) continue;
      const reason = reasonsToStay.get(pid);
      if (reason !== undefined && !movers.has(pid)) this.reasonsToStay.add(reason);
      const hunger = this.hungry.get(thread.comm) ?? {
        label: this.traffic.labelFor(thread),
        runtimeNs: 0,
        traffic: 0,
      };
      hunger.runtimeNs += runtimeNs;
      hunger.traffic += traffic;
      if (this.hungry.size < MOST_NAMES) this.hungry.set(thread.comm, hunger);
    }
    if (hadNone && intensive.size > 0) for (const counts of [this.stops, this.circumstances]) counts.clear();
    if (hadNone || intensive.size > 0) {
      this.stops.add(decision.stop);
      this.#addCircumstances(interval, threads);
    }
  }

  addActions(attempts: readonly Attempt[], threads: Observation["threads"]): void {
    for (const { action, obstacle } of attempts) {
      if (obstacle !== undefined) {
        this.obstacles.add(obstacle);
        continue;
      }
      this[action.op === "swap" ? "swaps" : "moves"]++;
      for (const { pid } of migrationsOf(action)) this.moved.add(threads.get(pid)?.comm ?? "");
    }
  }

  addVetoes(attempts: readonly Attempt[]): void {
    for (const { action, obstacle } of attempts) if (!obstacle) this.vetoes += migrationsOf(action).length;
  }

  #addCircumstances({ tasks, cpus }: Interval, threads: Observation["threads"]): void {
    const own = tasks.flatMap(({ pid }) => threads.get(pid) ?? []).filter(({ isRunnable }) => isRunnable);
    const holds: Record<Circumstance, boolean> = {
      forking: own.some(({ isForking }) => isForking),
      pinned: own.some(({ allowed, cpu }) => allowed === `${cpu}`),
      others: tasks.some((task) => isSteadyOther(task) && task.awakePercent !== 0),
      uncrowded: own.length <= parseCpuList(cpus).cpus.length,
    };
    for (const [name, isSo] of Object.entries(holds)) if (isSo) this.circumstances.add(name as Circumstance);
  }
}
