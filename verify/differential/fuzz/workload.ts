import type { CpuSet } from "../../../model/core/policy.js";
import { U53_MAX } from "../../../model/core/subset.js";
import { ANY_CPU } from "../../../model/records/core-conversion.js";
import type { TaskInputs } from "../../../model/records/types.js";
import { MAX_PID } from "../../../model/schema/catalogue.js";
import type { Kit } from "../trials/trial.js";
import {
  type Draw,
  drawDuration,
  intensityStyle,
  leastTracked,
  runtimeStyle,
  runtimeTolerance,
} from "./behaviour.js";
import { affinityBelow, drawAffinity, setOf, wordOf } from "./cpus.js";
import type { Dice } from "./dice.js";
import type { Edges } from "./edges.js";
import { type DrawnInputs, taskInputStyle } from "./inputs.js";
import { type Seat, seatsOf } from "./layouts.js";
import { countFor, strainingCount } from "./numbers.js";
import type { Plan } from "./plan.js";

/** A task that lives from one interval to the next. */
export interface Process extends TaskInputs {
  readonly pid: number;
  cpu: number;
  runtimeNs: number;
  traffic: number;
  /** As aimed at. Rounding may give another. */
  intensity: number;
  allowed: CpuSet;
  asleep: boolean;
  memory: object | undefined;
}

/** Beyond this many tasks, an affinity each would cost more than it finds. */
const MANY_TASKS = 1000;

export function drawPids(dice: Dice, count: number): number[] {
  // With these strides, pids are equal in their low bits.
  const stride = Math.min(dice.pick([1, 1, 1, 7, 256, 65536, 2 ** 24]), Math.floor(MAX_PID / (count + 1)));
  const last = MAX_PID - stride * Math.max(0, count - 1);
  const first = Math.min(last, dice.pick([0, 1, 1000, 32760, 65530, last]));
  return dice.order(count).map((index) => (first + stride * index) | 0);
}

/** The tasks of one domain, and how they change. */
export class Workload {
  readonly durationNs: number;
  readonly processes: readonly Process[];
  readonly #runtime: Draw;
  readonly #intensity: Draw;
  readonly #inputs: () => DrawnInputs;
  readonly #confinedShare: number;
  readonly #strainedShare: number;
  readonly #shortShare: number;
  readonly #asleepShare: number;

  /** `places` are the CPUs, in the order that seats refer to. */
  constructor(
    private readonly dice: Dice,
    private readonly kit: Kit,
    readonly edges: Edges,
    private readonly plan: Plan,
    private readonly places: readonly number[],
  ) {
    const isStaged = plan.predicted !== undefined;
    this.durationNs = isStaged ? 4_000_000_000 : drawDuration(dice, edges);
    this.#runtime = isStaged ? () => this.durationNs : runtimeStyle(dice, edges, this.durationNs);
    this.#intensity = intensityStyle(dice, edges);
    this.#confinedShare = isStaged || plan.tasks > MANY_TASKS ? 0 : dice.pick([0, 0, 0.15, 0.4, 0.9]);
    this.#strainedShare = isStaged ? 0 : dice.pick([0, 0, 0, 0, 0.1, 0.5]);
    this.#shortShare = isStaged ? 0 : dice.pick([0, 0, 0.3]);
    this.#asleepShare =
      kit.schema.takesSleepers && !isStaged && !plan.sleepless ? dice.pick([0, 0, 0, 0.2]) : 0;
    this.#inputs = taskInputStyle(dice, edges);
    const seats = seatsOf(dice, plan).slice(0, kit.schema.limits.tasks);
    const pids = drawPids(dice, seats.length);
    this.processes = dice.order(seats.length).map((seat, index) => this.#seat(seats[seat], pids[index]));
  }

  /** Some of what happens between two steps, besides the swaps. */
  drift(online: readonly number[]): void {
    const { dice, processes } = this;
    if (processes.length === 0) return;
    if (dice.chance(0.15)) for (const process of processes) this.#measure(process, this.#intensity());
    for (let changes = dice.below(4); changes > 0; changes--) {
      const process = dice.pick(processes);
      const kind = dice.below(8);
      if (kind < 3) this.#measure(process, this.#intensity());
      else if (kind < 5) process.cpu = dice.pick(online);
      else if (kind < 6) process.asleep = !process.asleep && dice.chance(0.5) && !this.plan.sleepless;
      else if (kind < 7) process.allowed = this.#affinity(process.cpu);
      else this.#setIntensity(process, Math.max(0, dice.pick(processes).intensity + dice.nudge()));
    }
    if (this.kit.schema.inputs.task.length > 0 && dice.chance(0.2))
      Object.assign(dice.pick(processes), this.#inputs());
    if (dice.chance(0.2)) this.#aimAtAverage(dice.pick(processes));
  }

  #seat({ place, intensity, unlike }: Seat, pid: number): Process {
    const cpu = this.places[place];
    const allowed = this.#affinity(cpu);
    const { nice, weight, tgid, runnablePercent, awakePercent } = this.#inputs();
    const process: Process & DrawnInputs = {
      pid,
      cpu,
      runtimeNs: 0,
      traffic: 0,
      intensity: 0,
      allowed,
      asleep: false,
      memory: undefined,
      nice,
      weight,
      tgid,
      runnablePercent,
      awakePercent,
    };
    if (this.#asleepShare > 0) process.asleep = this.dice.chance(this.#asleepShare);
    this.#measure(process, intensity ?? this.#intensity(), unlike);
    return process;
  }

  #affinity(own: number): CpuSet {
    return affinityBelow(this.kit.schema.limits.cpus, this.#anyAffinity(own), own);
  }

  #anyAffinity(own: number): CpuSet {
    if (this.plan.wholeWords) return setOf([own, ...wordOf(this.dice.pick(this.places))]);
    if (this.dice.chance(this.#confinedShare)) return drawAffinity(this.dice, own, this.places);
    return this.places.length > MANY_TASKS && this.dice.chance(0.002) ? setOf(this.places) : ANY_CPU;
  }

  #measure(process: Process, intensity: number, unlike = false): void {
    const gap = unlike ? runtimeTolerance(this.edges, this.durationNs) + 1 : 0;
    process.runtimeNs = Math.min(this.#runtime() + gap, U53_MAX);
    this.#setIntensity(process, intensity);
    if (this.dice.chance(this.#strainedShare)) process.traffic = strainingCount(this.dice, process.runtimeNs);
    else if (this.dice.chance(this.#strainedShare / 2))
      process.traffic = this.edges.anyIn(this.dice, 0, U53_MAX);
  }

  #setIntensity(process: Process, intensity: number): void {
    process.intensity = intensity;
    process.traffic = countFor(this.dice, intensity, process.runtimeNs || 1, this.#shortShare);
  }

  /** A task at the mean of the others is at the mean of all. */
  #aimAtAverage(aimed: Process): void {
    const least = leastTracked(this.edges, this.durationNs);
    let sum = 0;
    let count = 0;
    for (const process of this.processes) {
      if (process === aimed || process.asleep || process.runtimeNs < least) continue;
      sum += process.intensity;
      count++;
    }
    if (count > 0) this.#setIntensity(aimed, Math.floor(sum / count) + this.dice.below(2));
  }
}
