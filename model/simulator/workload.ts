import { type Level, levelsOf } from "./balancing/levels.js";
import { placeNew } from "./balancing/placement.js";
import { SECOND } from "./constants.js";
import type { Machine } from "./machines.js";
import { Process } from "./process.js";
import { Random } from "./random.js";
import { type Runqueue, runqueuesOf } from "./runqueue.js";
import { canEnd, type PlannedTask } from "./scenario.js";

export function toNs(seconds: number): number {
  return Math.round(seconds * SECOND);
}

/** Starts and kills a scenario's tasks when their times come. */
export class Workload {
  readonly tasks: Process[] = [];
  /** When the next task starts or is killed. */
  nextEvent = Infinity;
  /** Tasks that can end and have not been seen to. */
  #awaited: Process[] = [];
  readonly #random: Random;
  readonly #levels: readonly Level[];

  constructor(
    private readonly machine: Machine,
    private readonly queues: readonly Runqueue[],
    private readonly seed: number,
  ) {
    this.#random = new Random(seed, -1);
    this.#levels = levelsOf(machine);
  }

  /** Takes up new tasks at the end of the list, and new times for the known ones. */
  follow(plans: readonly PlannedTask[], now: number): void {
    for (const [index, plan] of plans.entries()) {
      this.tasks[index] ??= new Process(index + 1, plan, this.machine, new Random(this.seed, index + 1));
      this.tasks[index].plan = plan;
    }
    this.#awaited = this.tasks.filter(({ plan }) => canEnd(plan));
    this.startAndKill(now);
  }

  startAndKill(now: number): void {
    for (const task of this.tasks) this.#killIfDue(task, now);
    const due = this.tasks.filter((task) => this.#startOf(task) <= now);
    // Tasks that name their CPU go first, so that the others spread around them.
    const order = this.#random.shuffled(due).sort((a, b) => (b.plan.cpu ?? -1) - (a.plan.cpu ?? -1));
    for (const task of order) {
      task.startedAt = now;
      const { cpu } = task.plan;
      const queue =
        cpu === undefined ? placeNew(task, this.queues, this.#levels, this.#random) : this.queues[cpu];
      task.home = queue.node;
      queue.attach(task);
    }
    this.nextEvent = this.tasks.reduce((next, task) => {
      const stop = toNs(task.plan.stopSeconds);
      return Math.min(next, this.#startOf(task), stop > now ? stop : Infinity);
    }, Infinity);
  }

  /** Whether every task that can end has ended once. */
  isDone(): boolean {
    while (this.#awaited.at(-1)?.firstEnd !== undefined) this.#awaited.pop();
    return this.#awaited.length === 0;
  }

  #startOf({ startedAt, firstEnd, plan }: Process): number {
    return startedAt === undefined && firstEnd === undefined ? toNs(plan.startSeconds) : Infinity;
  }

  #killIfDue(task: Process, now: number): void {
    if (toNs(task.plan.stopSeconds) > now) return;
    task.firstEnd ??= { at: now, workNs: task.workNs, finished: false };
    task.endedAt ??= now;
    task.queue?.detach(task);
  }
}

/** Where the tasks that start at once do so, on the first seed. */
export function startingCpus(machine: Machine, plans: readonly PlannedTask[]): (number | undefined)[] {
  const workload = new Workload(machine, runqueuesOf(machine), 1);
  workload.follow(plans, 0);
  return workload.tasks.map(({ queue }) => queue?.cpu);
}
