import { parseCpuList } from "../basics/cpu-list.js";
import { type CpuSet, hasCpu } from "../core/policy.js";
import { NICE_0_WEIGHT, weightOfNice } from "../schema/catalogue.js";
import { MS, SECOND } from "./constants.js";
import { soloLatency } from "./latency-curve.js";
import { levelAt } from "./level.js";
import type { Machine } from "./machines.js";
import { Pelt } from "./pelt.js";
import type { Program } from "./programs.js";
import type { Random } from "./random.js";
// biome-ignore lint/suspicious/noImportCycles: a task and its runqueue point at each other; types only
import type { Runqueue } from "./runqueue.js";
import type { PlannedTask } from "./scenario.js";
import type { Sharers } from "./sharers.js";
import { dutyOf } from "./weights.js";

/** The pid of a kernel thread, which is none of a scenario's tasks. */
export const KERNEL_THREAD = 0;

/** A simulated task. Times are nanoseconds; work is the time that it would have taken alone. */
export class Process {
  /** Where it is runnable or asleep; absent before its start and after its end. */
  queue: Runqueue | undefined = undefined;
  vruntime = 0;
  /** When it wakes, or last woke. `Infinity` at a barrier. */
  wakeAt = 0;
  /** When its last slice began. */
  pickedAt = 0;
  /** The node that has its pages: the one where its run began. */
  home = 0;
  /** The last-level cache under which it last ran, and the CPU time that it has yet to lose to a refill. */
  warmCache = -1;
  refillNs = 0;
  /** The last epoch in which VBSC gave it a whole turn. */
  servedEpoch = -1;
  intensity = 0;

  /** Its counters, since the interval began. */
  runtimeNs = 0;
  traffic = 0;
  /** When it last went to sleep, and its time awake in the interval before that. */
  sleptAt = 0;
  #awakeNs = 0;
  #countedFrom = 0;

  cpuNs = 0;
  workNs = 0;
  migrations = 0;
  startedAt: number | undefined = undefined;
  endedAt: number | undefined = undefined;
  /** When its first run finished or it was killed, and the work done by then. */
  firstEnd: { readonly at: number; readonly workNs: number; readonly finished: boolean } | undefined;

  /** Of its present phase. */
  program: Program;
  soloLevel = 0;
  soloLatency = 1;
  /** The work at which its phase, its burst or its run next ends, or it meets a barrier. */
  milestone = 0;
  barrierAt = Infinity;
  /** With its cgroup's folded in. Its runqueue sets it. */
  weight: number;
  /** The share of its time that it wants a CPU. */
  readonly duty: number;
  /** The threads that it shares data with, and itself. */
  sharers: Sharers | undefined = undefined;

  readonly #pelt = new Pelt();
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
    const { allowed, barrierMs = Infinity, nice = 0 } = plan;
    this.#allowed = allowed === undefined ? undefined : parseCpuList(allowed).set;
    this.weight = weightOfNice(nice);
    this.duty = dutyOf(plan);
    this.barrierAt = barrierMs * MS;
    this.program = plan.phases[0];
    this.#beginRun();
    this.#beginBurst();
    this.#aim();
  }

  get load(): number {
    return this.duty * this.weight;
  }

  get isKernelThread(): boolean {
    return this.pid === KERNEL_THREAD;
  }

  get isAtBarrier(): boolean {
    return this.wakeAt === Infinity;
  }

  /** How much longer its work takes on its CPU, for that CPU's capacity and for the threads that are far away. */
  slowdownOn({ slowdown, cache }: Runqueue): number {
    if (this.sharers === undefined) return slowdown;
    return slowdown * this.sharers.slowdownUnder(cache, this.plan.sharing ?? 0);
  }

  /** How much it lately was runnable. */
  runnableShareAt(now: number, isAsleep = false): number {
    return this.#pelt.shareAt(now, isAsleep ? now : this.wakeAt);
  }

  /** How long it has been runnable in the interval. */
  awakeNsAt(now: number, isAsleep: boolean): number {
    return this.#awakeNs + (isAsleep ? 0 : this.#spellNs(now));
  }

  beginInterval(now: number): void {
    this.runtimeNs = this.traffic = this.#awakeNs = 0;
    this.#countedFrom = now;
  }

  mayRunOn(queue: Runqueue): boolean {
    return this.#allowed === undefined || hasCpu(this.#allowed, queue.cpu);
  }

  /** Accounts for CPU time, and returns it. */
  charge(elapsed: number): number {
    this.vruntime += elapsed * (NICE_0_WEIGHT / this.weight);
    this.cpuNs += elapsed;
    this.runtimeNs += elapsed;
    return elapsed;
  }

  /** Moves on from the milestone that it has just reached, and says what it does next. */
  passMilestone(now: number): "runs" | "sleeps" | "exits" {
    if (this.workNs >= this.#runEnd) {
      this.firstEnd ??= { at: now, workNs: this.workNs, finished: true };
      if (!this.plan.restart) {
        this.endedAt = now;
        return "exits";
      }
      this.home = (this.queue as Runqueue).node;
      this.#beginRun();
    }
    if (this.workNs >= this.#phaseEnd) this.#beginPhase(this.#phase + 1);
    const sleeps = this.workNs >= Math.min(this.barrierAt, this.#burstEnd);
    if (sleeps) this.#sleep(now);
    this.#aim();
    return sleeps ? "sleeps" : "runs";
  }

  #spellNs(now: number): number {
    return now - Math.max(this.wakeAt, this.startedAt ?? 0, this.#countedFrom);
  }

  #sleep(now: number): void {
    this.#awakeNs += this.#spellNs(now);
    this.sleptAt = now;
    const { barrierMs = Infinity, bursts } = this.plan;
    this.#pelt.sleep(now, this.wakeAt);
    if (this.workNs >= this.barrierAt) {
      this.wakeAt = Infinity;
      this.barrierAt += barrierMs * MS;
    } else {
      this.wakeAt = now + Math.ceil(this.random.exponential((bursts?.sleepMs ?? 0) * MS));
      this.#beginBurst();
    }
  }

  #beginRun(): void {
    this.#runEnd = this.workNs + this.plan.workSeconds * SECOND;
    this.#beginPhase(0);
  }

  #beginPhase(index: number): void {
    this.#phase = index % this.plan.phases.length;
    const phase = this.plan.phases[this.#phase];
    this.program = phase;
    this.soloLevel = levelAt(this.machine, phase.bandwidthMBps);
    this.soloLatency = soloLatency(this.machine, phase);
    this.#phaseEnd = this.workNs + phase.seconds * SECOND;
  }

  #beginBurst(): void {
    const { bursts } = this.plan;
    if (bursts !== undefined)
      this.#burstEnd = this.workNs + Math.ceil(this.random.exponential(bursts.runMs * MS));
  }

  #aim(): void {
    this.milestone = Math.min(this.#runEnd, this.#phaseEnd, this.#burstEnd, this.barrierAt);
  }
}
