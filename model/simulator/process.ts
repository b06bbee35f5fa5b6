import type { MeasuredTask } from "../balancer/balancer.js";
import { parseCpuList } from "../basics/cpu-list.js";
import { predictedDegradation } from "../contention/equations.js";
import { type CpuSet, hasCpu } from "../core/cpu-set.js";
import { NICE_0_WEIGHT, weightOfNice } from "../schema/catalogue.js";
import { MS, SECOND } from "./constants.js";
import { levelAt } from "./memory.js";
import type { Random } from "./random.js";
// biome-ignore lint/suspicious/noImportCycles: a task and its runqueue point at each other; types only
import type { Runqueue } from "./runqueue.js";
import type { Machine, PlannedTask } from "./scenario.js";

/** A simulated task. Times are nanoseconds; work is the time that it would have taken alone. */
export class Process {
  /** Where it is runnable or asleep; absent before its start and after its end. */
  queue: Runqueue | undefined = undefined;
  vruntime = 0;
  wakeAt = 0;
  /** The last epoch in which VBSC gave it a whole turn. */
  servedEpoch = -1;
  intensity = 0;
  mark: MeasuredTask["mark"] = "unmarked";

  /** Its counters, since the interval began. */
  runtimeNs = 0;
  traffic = 0;

  cpuNs = 0;
  workNs = 0;
  migrations = 0;
  startedAt: number | undefined = undefined;
  /** When its first run finished or it was killed, and the work done by then. */
  firstEnd: { readonly at: number; readonly workNs: number; readonly finished: boolean } | undefined;

  bandwidthMBps = 0;
  soloLevel = 0;
  /** The work at which its phase, its burst or its run next ends. */
  milestone = 0;
  readonly weight: number;
  /** Its weight, as a multiple of the usual, times the share of its time that it wants a CPU. */
  readonly load: number;

  #sensitivity = 0;
  #phase = -1;
  #phaseEnd = 0;
  #burstEnd = Infinity;
  #runEnd = 0;
  readonly #allowed: CpuSet | undefined;

  constructor(
    readonly pid: number,
    public plan: PlannedTask,
    private readonly machine: Machine,
    private readonly random: Random,
  ) {
    const { allowed, bursts, nice = 0 } = plan;
    this.#allowed = allowed === undefined ? undefined : parseCpuList(allowed).set;
    this.weight = weightOfNice(nice);
    const duty = bursts === undefined ? 1 : bursts.runMs / (bursts.runMs + bursts.sleepMs);
    this.load = duty * (this.weight / NICE_0_WEIGHT);
    this.#beginRun();
    this.#beginBurst();
    this.#aim();
  }

  mayRunOn(queue: Runqueue): boolean {
    return this.#allowed === undefined || hasCpu(this.#allowed, queue.cpu);
  }

  /** Equation 3, for the part of the level that others cause: its own is in its solo speed already. */
  speedAt(level: number): number {
    return 1 / (1 + predictedDegradation(level - this.soloLevel, this.#sensitivity));
  }

  /** Moves on from the milestone that it has just reached, and says what it does next. */
  passMilestone(now: number): "runs" | "sleeps" | "exits" {
    this.workNs = this.milestone;
    if (this.workNs >= this.#runEnd) {
      this.firstEnd ??= { at: now, workNs: this.workNs, finished: true };
      if (!this.plan.restart) return "exits";
      this.#beginRun();
    }
    if (this.workNs >= this.#phaseEnd) this.#beginPhase(this.#phase + 1);
    const sleeps = this.workNs >= this.#burstEnd;
    if (sleeps) {
      this.wakeAt = now + Math.ceil(this.random.exponential((this.plan.bursts?.sleepMs ?? 0) * MS));
      this.#beginBurst();
    }
    this.#aim();
    return sleeps ? "sleeps" : "runs";
  }

  #beginRun(): void {
    this.#runEnd = this.workNs + this.plan.workSeconds * SECOND;
    this.#beginPhase(0);
  }

  #beginPhase(index: number): void {
    this.#phase = index % this.plan.phases.length;
    const { bandwidthMBps, sensitivity, seconds } = this.plan.phases[this.#phase];
    this.bandwidthMBps = bandwidthMBps;
    this.soloLevel = levelAt(this.machine, bandwidthMBps);
    this.#sensitivity = sensitivity;
    this.#phaseEnd = this.workNs + seconds * SECOND;
  }

  #beginBurst(): void {
    const { bursts } = this.plan;
    if (bursts !== undefined)
      this.#burstEnd = this.workNs + Math.ceil(this.random.exponential(bursts.runMs * MS));
  }

  #aim(): void {
    this.milestone = Math.min(this.#runEnd, this.#phaseEnd, this.#burstEnd);
  }
}
