// Adds up what each task and CPU did in each interval. Times are nanoseconds from the first sample.

/** A stretch of one CPU's time that ended with a sample. */
export interface Slice {
  readonly cpu: number;
  readonly fromNs: number;
  readonly toNs: number;
  /** Absent for the idle task, and where it is not known who ran. */
  readonly task?: { readonly pid: number; readonly comm: string };
}

export interface CpuSums {
  traffic: number;
  bufferFull: number;
  /** The part of the buffer-full count that each thread counts for its whole core. */
  coreFull: number;
  /** The time of every task that is known to have run. */
  runtimeNs: number;
}

export type Quantity = keyof CpuSums;

export interface TaskSums {
  comm: string;
  /** Where it ran last. */
  cpu: number;
  runtimeNs: number;
  traffic: number;
  /** When it ran last, which may be after the interval. */
  ranNs: number;
}

/** One interval, before it is divided among the memory domains. */
export interface Page {
  readonly cpus: Map<number, CpuSums>;
  readonly tasks: Map<number, TaskSums>;
  /** The pids whose tasks ended in it. */
  readonly exits: Set<number>;
}

export type ClosePage = (page: Page, endNs: number, durationNs: number) => void;

export class Ledger {
  /** The open intervals, oldest first. */
  readonly #pages: Page[] = [];
  #closed = 0;

  constructor(
    readonly intervalNs: number,
    /** Whatever comes later is left out. */
    readonly limitNs: number,
    readonly close: ClosePage,
  ) {}

  /** Shares `amount` among the intervals that the slice touches, by time, losing nothing to rounding. */
  add(slice: Slice, quantity: Quantity, amount: number): void {
    const openNs = this.#closed * this.intervalNs;
    const [fromNs, toNs] = [Math.max(slice.fromNs, openNs), Math.max(slice.toNs, openNs)];
    // Time cannot move to a later interval, as a count can.
    const whole = quantity === "runtimeNs" ? toNs - fromNs : amount;
    // A sample on a boundary ends the interval before it.
    const last = Math.max(Math.ceil(toNs / this.intervalNs) - 1, this.#closed);
    let given = 0;
    for (let index = Math.min(Math.floor(fromNs / this.intervalNs), last); index <= last; index++) {
      const endNs = Math.min((index + 1) * this.intervalNs, this.limitNs);
      if (index * this.intervalNs >= this.limitNs || endNs < fromNs) return;
      const upToHere = endNs >= toNs ? whole : Math.round(whole * ((endNs - fromNs) / (toNs - fromNs)));
      this.#enter(this.#page(index), slice, quantity, upToHere - given);
      given = upToHere;
    }
  }

  addExit(pid: number, timeNs: number): void {
    if (timeNs <= this.limitNs)
      this.#page(Math.max(Math.floor(timeNs / this.intervalNs), this.#closed)).exits.add(pid);
  }

  /** Closes every whole interval that ends by `timeNs`. */
  closeUpTo(timeNs: number): void {
    while ((this.#closed + 1) * this.intervalNs <= Math.min(timeNs, this.limitNs))
      this.#closeOne(this.intervalNs);
  }

  /** Closes the rest. The last interval may be short. */
  finish(timeNs: number): void {
    this.closeUpTo(timeNs);
    const restNs = Math.min(timeNs, this.limitNs) - this.#closed * this.intervalNs;
    if (restNs > 0) this.#closeOne(restNs);
  }

  #closeOne(durationNs: number): void {
    this.close(this.#page(this.#closed), this.#closed * this.intervalNs + durationNs, durationNs);
    this.#pages.shift();
    this.#closed++;
  }

  #page(index: number): Page {
    while (this.#pages.length <= index - this.#closed)
      this.#pages.push({ cpus: new Map(), tasks: new Map(), exits: new Set() });
    return this.#pages[index - this.#closed];
  }

  #enter({ cpus, tasks }: Page, { cpu, task, toNs }: Slice, quantity: Quantity, amount: number): void {
    if (quantity !== "runtimeNs" || task !== undefined) {
      const sums = cpus.get(cpu) ?? { traffic: 0, bufferFull: 0, coreFull: 0, runtimeNs: 0 };
      sums[quantity] += amount;
      cpus.set(cpu, sums);
    }
    if (quantity === "bufferFull" || quantity === "coreFull" || task === undefined) return;
    const sums = tasks.get(task.pid) ?? { comm: task.comm, cpu, runtimeNs: 0, traffic: 0, ranNs: 0 };
    sums.comm = task.comm;
    sums.cpu = cpu;
    sums.ranNs = toNs;
    sums[quantity] += amount;
    tasks.set(task.pid, sums);
  }
}
