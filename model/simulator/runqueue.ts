// biome-ignore lint/suspicious/noImportCycles: a task and its runqueue point at each other; types only
import type { Process } from "./process.js";
import type { Machine } from "./scenario.js";

function remove(list: Process[], task: Process): boolean {
  const index = list.indexOf(task);
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}

/** One CPU's tasks. */
export class Runqueue {
  /** With the current one. */
  readonly runnable: Process[] = [];
  readonly sleeping: Process[] = [];
  current: Process | undefined = undefined;
  sliceEnd = 0;
  nextWake = Infinity;
  idleNs = 0;
  /** Whether it is on MLB's list. */
  intensive = false;
  #minVruntime = 0;

  constructor(
    readonly cpu: number,
    readonly node: number,
    /** The first CPU of its last-level cache, and of its core. */
    readonly llc: number,
    readonly core: number,
  ) {}

  load(): number {
    let load = 0;
    for (const task of this.runnable) load += task.load;
    for (const task of this.sleeping) load += task.load;
    return load;
  }

  /** The runnable task that has had the least of the CPU. */
  neediest(): Process | undefined {
    let neediest: Process | undefined;
    for (const task of this.runnable) {
      if (neediest === undefined || task.vruntime < neediest.vruntime) neediest = task;
    }
    return neediest;
  }

  /** As in CFS, it never runs backwards. */
  minVruntime(): number {
    this.#minVruntime = Math.max(this.#minVruntime, this.neediest()?.vruntime ?? 0);
    return this.#minVruntime;
  }

  /** Takes in a task that has no runqueue, `lag` behind the neediest one here. */
  attach(task: Process, lag = 0, asleep = false): void {
    task.queue = this;
    task.vruntime = this.minVruntime() + lag;
    (asleep ? this.sleeping : this.runnable).push(task);
    if (asleep) this.#findNextWake();
  }

  /** Lets a task go, and returns whether it was asleep. */
  detach(task: Process): boolean {
    this.minVruntime();
    task.queue = undefined;
    if (this.current === task) this.current = undefined;
    if (remove(this.runnable, task)) return false;
    remove(this.sleeping, task);
    this.#findNextWake();
    return true;
  }

  /** Migrates a task here, runnable or asleep. */
  pull(task: Process): void {
    const source = task.queue as Runqueue;
    const lag = task.vruntime - source.minVruntime();
    this.attach(task, lag, source.detach(task));
    task.migrations++;
  }

  sleep(task: Process): void {
    const lag = task.vruntime - this.minVruntime();
    this.detach(task);
    this.attach(task, lag, true);
  }

  /** Makes the sleeper that is due first runnable, at most `credit` ahead of the others. */
  wake(credit: number): Process {
    const task = this.sleeping.find(({ wakeAt }) => wakeAt === this.nextWake) as Process;
    const lag = Math.max(task.vruntime - this.minVruntime(), -credit);
    this.detach(task);
    this.attach(task, lag);
    return task;
  }

  #findNextWake(): void {
    this.nextWake = this.sleeping.reduce((soonest, { wakeAt }) => Math.min(soonest, wakeAt), Infinity);
  }
}

export function exchange(one: Process, other: Process): void {
  const home = one.queue as Runqueue;
  (other.queue as Runqueue).pull(one);
  home.pull(other);
}

export function runqueuesOf({ cpus, nodes, llcs = nodes, threadsPerCore = 1 }: Machine): Runqueue[] {
  return Array.from({ length: cpus }, (_, cpu) => {
    const node = Math.floor(cpu / (cpus / nodes));
    return new Runqueue(cpu, node, cpu - (cpu % (cpus / llcs)), cpu - (cpu % threadsPerCore));
  });
}
