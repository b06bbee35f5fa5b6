import { groupBy } from "../basics/group-by.js";
import { FULL_CAPACITY } from "../schema/catalogue.js";
// biome-ignore lint/suspicious/noImportCycles: a task and its runqueue point at each other; types only
import type { Process } from "./process.js";
import { type Place, placesOf, type Shape } from "./topology.js";

export const NEWLY_IDLE = -1;

function remove(list: Process[], task: Process): boolean {
  const index = list.indexOf(task);
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}

/** One CPU's tasks. */
export class Runqueue implements Place {
  readonly cpu: number;
  readonly node: number;
  readonly cache: number;
  readonly llc: number;
  readonly core: number;
  readonly capacity: number;
  /** How much longer work takes here than at full capacity. */
  readonly slowdown: number;
  /** With the current one. */
  readonly runnable: Process[] = [];
  readonly sleeping: Process[] = [];
  current: Process | undefined = undefined;
  sliceEnd = 0;
  nextWake = Infinity;
  idleNs = 0;
  /** Its counters, since the interval began. */
  busyNs = 0;
  traffic = 0;
  /** When the stock balancer next looks at it, or `NEWLY_IDLE`. */
  balanceAt = 0;
  /** Sums over its tasks, asleep or not. */
  load = 0;
  duty = 0;
  /** The other threads of its core. */
  siblings: readonly Runqueue[] = [];
  /** The CPUs of its `llc`, with itself. */
  neighbours: readonly Runqueue[] = [];
  /** Whether it is on MLB's list. */
  intensive = false;
  #minVruntime = 0;

  constructor(place: Place) {
    this.cpu = place.cpu;
    this.node = place.node;
    this.cache = place.cache;
    this.llc = place.llc;
    this.core = place.core;
    this.capacity = place.capacity;
    this.slowdown = FULL_CAPACITY / place.capacity;
  }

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
    this.#count(task, 1);
    task.vruntime = this.minVruntime() + lag;
    (asleep ? this.sleeping : this.runnable).push(task);
    if (asleep) this.#findNextWake();
  }

  /** Lets a task go, and returns whether it was asleep. */
  detach(task: Process): boolean {
    this.minVruntime();
    task.queue = undefined;
    this.#count(task, -1);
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

  /** Sets when a sleeper that had no time for it wakes. */
  rouse(task: Process, at: number): void {
    task.wakeAt = at;
    this.nextWake = Math.min(this.nextWake, at);
  }

  reweigh(task: Process, weight: number): void {
    this.#count(task, -1);
    task.weight = weight;
    this.#count(task, 1);
  }

  /** Gives a runnable task's turn to another. */
  replace(leaver: Process, task: Process): void {
    this.runnable[this.runnable.indexOf(leaver)] = task;
    if (this.current === leaver) this.current = task;
    this.#count(leaver, -1);
    this.#count(task, 1);
    task.queue = this;
    task.migrations++;
  }

  #count(task: Process, change: 1 | -1): void {
    this.load += change * task.load;
    this.duty += change * task.duty;
    task.sharers?.count(this.cache, change);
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

export function runqueuesOf(shape: Shape): Runqueue[] {
  const queues = placesOf(shape).map((place) => new Runqueue(place));
  for (const threads of groupBy(queues, ({ core }) => core).values())
    for (const queue of threads) queue.siblings = threads.filter((each) => each !== queue);
  for (const neighbours of groupBy(queues, ({ llc }) => llc).values())
    for (const queue of neighbours) queue.neighbours = neighbours;
  return queues;
}

/** Like `exchange`, but each takes over the other's turn too, so that the scheduler sees no change. */
export function tradePlaces(one: Process, other: Process): void {
  const [vruntime, pickedAt, queue] = [one.vruntime, one.pickedAt, one.queue as Runqueue];
  (other.queue as Runqueue).replace(other, one);
  queue.replace(one, other);
  [one.vruntime, one.pickedAt] = [other.vruntime, other.pickedAt];
  [other.vruntime, other.pickedAt] = [vruntime, pickedAt];
}
