import type { Machine } from "./machines.js";
// biome-ignore lint/suspicious/noImportCycles: a task and its runqueue point at each other; types only
import type { Process } from "./process.js";

export const NEWLY_IDLE = -1;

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
  /** When the stock balancer next looks at it, or `NEWLY_IDLE`. */
  balanceAt = 0;
  /** Sums over its tasks, asleep or not. */
  load = 0;
  duty = 0;
  /** The other threads of its core. */
  siblings: readonly Runqueue[] = [];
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

  /** Of this CPU, while the tasks that are runnable now stay so. */
  shareOf(task: Process): number {
    let total = 0;
    for (const { weight } of this.runnable) total += weight;
    return task.weight / total;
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
    this.load += task.load;
    this.duty += task.duty;
    task.vruntime = this.minVruntime() + lag;
    (asleep ? this.sleeping : this.runnable).push(task);
    if (asleep) this.#findNextWake();
  }

  /** Lets a task go, and returns whether it was asleep. */
  detach(task: Process): boolean {
    this.minVruntime();
    task.queue = undefined;
    this.load -= task.load;
    this.duty -= task.duty;
    if (this.current === task) this.current = undefined;
    if (remove(this.runnable, task)) {
      if (this.runnable.length === 0) this.balanceAt = NEWLY_IDLE;
      return false;
    }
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
  const queues = Array.from({ length: cpus }, (_, cpu) => {
    const node = Math.floor(cpu / (cpus / nodes));
    return new Runqueue(cpu, node, cpu - (cpu % (cpus / llcs)), cpu - (cpu % threadsPerCore));
  });
  for (const queue of queues)
    queue.siblings = queues.slice(queue.core, queue.core + threadsPerCore).filter((each) => each !== queue);
  return queues;
}

/** Like `exchange`, but each takes over the other's turn too, so that the scheduler sees no change. */
export function tradePlaces(one: Process, other: Process): void {
  const [vruntime, pickedAt, queue] = [one.vruntime, one.pickedAt, one.queue as Runqueue];
  const take = (task: Process, place: Runqueue, leaver: Process): void => {
    place.runnable[place.runnable.indexOf(leaver)] = task;
    if (place.current === leaver) place.current = task;
    place.load += task.load - leaver.load;
    place.duty += task.duty - leaver.duty;
    task.queue = place;
    task.migrations++;
  };
  take(one, other.queue as Runqueue, other);
  take(other, queue, one);
  [one.vruntime, one.pickedAt] = [other.vruntime, other.pickedAt];
  [other.vruntime, other.pickedAt] = [vruntime, pickedAt];
}
