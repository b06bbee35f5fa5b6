// How much of an interval a task was awake. perf sees it run, but not wait.
import { readWaitingNs } from "../../host/machine/task-reader.js";
import { groupBy } from "../../model/basics/group-by.js";
import { sum } from "../../model/basics/statistics.js";
import type { Interval, Task } from "../../model/records/types.js";
import { NICE_0_WEIGHT } from "../../model/schema/catalogue.js";

/** An estimate, as a share: a task that took less than it could have had was asleep for the rest. */
export function awakeByRuntime(
  { tasks, durationNs }: Pick<Interval, "tasks" | "durationNs">,
  cpus: number,
): (task: Task) => number {
  const weightOf = ({ weight = NICE_0_WEIGHT }: Task): number => weight;
  const runtimeOf = (some: readonly Task[]): number => sum(some.map(({ runtimeNs }) => runtimeNs));
  const totals = new Map(
    [...groupBy(tasks, ({ cpu }) => cpu)].map(([cpu, here]) => [
      cpu,
      [runtimeOf(here), sum(here.map(weightOf))],
    ]),
  );
  // A task that changed CPUs leaves one looking idle, which only the domain's total can refute.
  const idleNs = cpus * durationNs - runtimeOf(tasks);
  return (task) => {
    const [busyNs, weights] = totals.get(task.cpu) as number[];
    const spareNs = Math.max(Math.min(durationNs - busyNs, idleNs), 0);
    const fairNs = (durationNs * weightOf(task)) / weights;
    return Math.min(task.runtimeNs / Math.max(task.runtimeNs + spareNs, fairNs), 1);
  };
}

/** The waits of a running machine's tasks. /proc is read a little after perf's samples were taken, so they are rates. */
export class Waits {
  #readings = new Map<number, { readonly waitingNs?: number; readonly atNs: number }>();

  constructor(
    private readonly read = readWaitingNs,
    private readonly nowNs = (): number => 1e6 * performance.now(),
  ) {}

  /** For a task that has just been seen. */
  follow(pid: number): void {
    if (!this.#readings.has(pid)) this.#readings.set(pid, { waitingNs: this.read(pid), atNs: this.nowNs() });
  }

  /** The share of its time that each has waited since its last reading, if that covers most of an interval. It forgets the rest. */
  sharesOf(pids: readonly number[], durationNs: number): Map<number, number> {
    const [before, shares] = [this.#readings, new Map<number, number>()];
    this.#readings = new Map();
    for (const pid of pids) this.follow(pid);
    for (const [pid, { waitingNs, atNs }] of this.#readings) {
      const earlier = before.get(pid);
      if (waitingNs === undefined || earlier?.waitingNs === undefined) continue;
      const [waitedNs, spanNs] = [waitingNs - earlier.waitingNs, atNs - earlier.atNs];
      if (waitedNs >= 0 && spanNs >= durationNs / 2) shares.set(pid, waitedNs / Math.max(spanNs, durationNs));
    }
    return shares;
  }
}
