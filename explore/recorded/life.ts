// All that a recording shows of one task, as sums, so that a longer one takes no more memory.
import { formatCpuList, parseCpuList } from "../../model/basics/cpu-list.js";
import { FULL_CAPACITY } from "../../model/schema/catalogue.js";
import { megabytesPerSecond, type Sighting, type Surroundings } from "./sightings.js";

/** One interval of every domain. */
export interface Step {
  readonly index: number;
  readonly startNs: number;
  readonly durationNs: number;
}

export interface Shares extends Pick<Sighting, "running" | "runnable"> {
  /** The square of `runnable`. */
  readonly squared: number;
}

/** The estimate of `mlb run` reads 0 until a thread's first burst of samples is in. */
const STEPS_BEFORE_AN_ESTIMATE = 2;

function unionOf(one: string | undefined, other: string | undefined): string | undefined {
  if (one === undefined || other === undefined) return undefined;
  return one === other ? one : formatCpuList([one, other].flatMap((list) => parseCpuList(list).cpus));
}

export class Life {
  readonly pid: number;
  readonly comm: string | undefined;
  readonly tgid: number;
  nice = 0;
  /** Every CPU that it was ever allowed, since `mlb run` lists a thread that forks as pinned. */
  allowed: string | undefined;
  last: Step;
  /** The steps that list it, and those of them that follow another. */
  listings = 0;
  repeats = 0;
  runtimeNs = 0;
  traffic = 0;
  /** The length of the steps that list it. */
  listedNs = 0;
  wasLastAsleep = false;
  #groupShares = 0;
  readonly #firstShares: Shares;
  #lastShares: Shares;
  /** Weighted by the steps' lengths. */
  readonly #shares = { running: 0, runnable: 0, squared: 0 };
  /** The run time whose traffic is known, and sums weighted by it. */
  #meteredNs = 0;
  #squaredRates = 0;
  readonly #surroundings = { nodeMBps: 0, cacheMBps: 0, busySiblings: 0, capacity: 0 };

  constructor(
    { task, running, runnable }: Sighting,
    readonly first: Step,
  ) {
    this.pid = task.pid;
    this.comm = task.comm;
    this.tgid = task.tgid ?? task.pid;
    this.allowed = task.allowed;
    this.last = first;
    this.#firstShares = this.#lastShares = { running, runnable, squared: runnable ** 2 };
  }

  add(
    { task, nice, running, runnable, groupShare, surroundings }: Sighting,
    step: Step,
    isEstimated: boolean,
  ): void {
    const { runtimeNs, traffic } = task;
    // A task that changes nodes between their steps is in both.
    if (this.listings > 0 && step === this.last) return;
    if (step.index === this.last.index + 1) this.repeats++;
    this.listings++;
    this.last = step;
    this.nice = nice;
    this.allowed = unionOf(this.allowed, task.allowed);
    this.runtimeNs += runtimeNs;
    this.#groupShares += groupShare;
    this.listedNs += step.durationNs;
    this.wasLastAsleep = task.asleep === true;
    this.#lastShares = { running, runnable, squared: runnable ** 2 };
    for (const name of ["running", "runnable", "squared"] as const)
      this.#shares[name] += step.durationNs * this.#lastShares[name];
    if (isEstimated && traffic === 0 && this.listings <= STEPS_BEFORE_AN_ESTIMATE) return;
    this.traffic += traffic;
    this.#meteredNs += runtimeNs;
    this.#squaredRates += runtimeNs * megabytesPerSecond(traffic, runtimeNs) ** 2;
    for (const name of ["nodeMBps", "cacheMBps", "busySiblings", "capacity"] as const)
      this.#surroundings[name] += runtimeNs * surroundings[name];
  }

  /** While it ran. */
  get MBps(): number {
    return megabytesPerSecond(this.traffic, this.#meteredNs);
  }

  /** The standard deviation of that, from step to step. */
  get deviationMBps(): number {
    return Math.sqrt(Math.max(this.#squaredRates / (this.#meteredNs || 1) - this.MBps ** 2, 0));
  }

  get groupShare(): number {
    return this.#groupShares / this.listings;
  }

  get surroundings(): Surroundings {
    const meanOf = (name: keyof Surroundings): number => this.#surroundings[name] / (this.#meteredNs || 1);
    return {
      nodeMBps: meanOf("nodeMBps"),
      cacheMBps: meanOf("cacheMBps"),
      busySiblings: meanOf("busySiblings"),
      capacity: meanOf("capacity") || FULL_CAPACITY,
    };
  }

  /**
   * Means over the steps that list it, and the time that they cover. The first, and the last if it
   * `mayEndWithin` that, count only for want of others.
   */
  shares(mayEndWithin: boolean): Shares & { readonly coveredNs: number } {
    const edges = [
      { ...this.#firstShares, ns: this.first.durationNs },
      ...(mayEndWithin ? [{ ...this.#lastShares, ns: this.last.durationNs }] : []),
    ];
    const partial = this.listings > edges.length ? edges : [];
    const coveredNs = Math.max(
      partial.reduce((total, { ns }) => total - ns, this.listedNs),
      1,
    );
    const meanOf = (name: keyof Shares): number => {
      const total = partial.reduce((left, edge) => left - edge.ns * edge[name], this.#shares[name]);
      return Math.min(Math.max(total / coveredNs, 0), 1);
    };
    return {
      running: meanOf("running"),
      runnable: meanOf("runnable"),
      squared: meanOf("squared"),
      coveredNs,
    };
  }
}
