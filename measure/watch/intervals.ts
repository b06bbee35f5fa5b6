// The model's intervals for one process tree, on a kernel that knows nothing of MLB.
import { type CpuTimes, readCpuTimes } from "../../host/machine/cpu-times.js";
import type { ProcessTree } from "../../host/machine/process-tree.js";
import { TICK_NS } from "../../host/machine/stat.js";
import { type CpuFacts, inspectCpu, readTopology } from "../../host/machine/topology.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { groupBy } from "../../model/basics/group-by.js";
import { sum } from "../../model/basics/statistics.js";
import type { Interval, Task } from "../../model/records/types.js";
import type { Counts } from "../read-counts.js";
import { type GroupLoads, groupLoadsOf, queueInputsOf, taskInputsOf } from "../record/inputs.js";
import type { TrafficMeter } from "./meter.js";
import { othersBeside } from "./others.js";
import { Sleepers } from "./sleepers.js";
import { type Activity, ThreadWatch } from "./threads.js";

export interface Observation {
  /** One for each memory domain. */
  readonly intervals: readonly Interval[];
  /** The tree's own tasks in them, asleep or not, by pid. */
  readonly threads: ReadonlyMap<number, Activity>;
}

interface Domain {
  readonly cpus: ReadonlyMap<number, CpuFacts>;
  readonly layout: Pick<Interval, "domain" | "cpus" | "queues">;
}

export function readDomains(): Domain[] {
  return [...readTopology()].map(([domain, cpus]) => {
    const facts = new Map(cpus.map((cpu) => [cpu, inspectCpu(cpu)]));
    const queues = queueInputsOf(cpus, (cpu) => facts.get(cpu) ?? {});
    return { cpus: facts, layout: { domain, cpus: formatCpuList(cpus), ...queues } };
  });
}

/** A child starts with its parent's mask, so the model is told that a thread that forks cannot move. */
function taskOf(activity: Activity, traffic: number, loads: GroupLoads): Task {
  const { thread, comm, cpu, runtimeNs } = activity;
  return {
    pid: thread.tid,
    comm,
    cpu,
    runtimeNs,
    traffic,
    allowed: activity.isForking ? `${cpu}` : activity.allowed,
    ...taskInputsOf(thread.tid, { ...activity, awakePercent: activity.runnablePercent }, loads),
    ...(!activity.isRunnable && { asleep: true }),
  };
}

/** /proc gives a CPU's time in whole ticks, so a smaller difference from its threads' is no one else's. */
function withoutRounding(busyNs: number, own: readonly Task[]): number {
  const ownNs = sum(own.map(({ runtimeNs }) => runtimeNs));
  return Math.abs(busyNs - ownNs) < TICK_NS ? ownNs : busyNs;
}

export class IntervalWatch {
  readonly #threads: ThreadWatch;
  readonly #sleepers = new Sleepers();
  readonly #startMs = performance.now();
  #domains = readDomains();
  #cpuTimes = readCpuTimes();
  #timeNs = 0;

  constructor(
    tree: ProcessTree,
    private readonly meter: TrafficMeter,
  ) {
    this.#threads = new ThreadWatch(tree);
  }

  /** Asleep or not. */
  get threadCount(): number {
    return this.#threads.size;
  }

  /** Ends an interval. As in the kernel, it lists the fair tasks that are runnable now or lately were. */
  async next(): Promise<Observation> {
    const timeNs = Math.round((performance.now() - this.#startMs) * 1e6);
    const [durationNs, cpuTimes] = [timeNs - this.#timeNs, readCpuTimes()];
    this.#timeNs = timeNs;
    const busyNs = this.#busyTimes(cpuTimes, durationNs);
    const active = this.#threads.look(durationNs).filter(({ cpu }) => busyNs.has(cpu));
    const counts = await this.meter.measure(active);
    const countsOf = (activity: Activity): Counts =>
      counts.get(activity.thread) ?? { traffic: 0, bufferFull: 0 };

    const balanced = active.filter(({ isBalanced }) => isBalanced);
    const runnable = balanced.filter(({ isRunnable }) => isRunnable);
    const listed = [...runnable, ...this.#sleepers.beside(balanced, timeNs, durationNs)];
    const loads = groupLoadsOf(runnable);
    const own = listed.map((activity) => taskOf(activity, countsOf(activity).traffic, loads));
    const runnableOthers = Math.max(cpuTimes.runnableTasks - runnable.length - 1, 0);
    const all = [...own, ...othersBeside(own, { durationNs, busyNs, runnableOthers })];
    const [activeOn, ownOn] = [groupBy(active, ({ cpu }) => cpu), groupBy(own, ({ cpu }) => cpu)];
    const intervals = this.#domains.map(({ cpus, layout }) => {
      const here = active.filter(({ cpu }) => cpus.has(cpu)).map(countsOf);
      const tasks = all.filter(({ cpu }) => cpus.has(cpu));
      const queues = queueInputsOf(
        [...cpus.keys()],
        (cpu) => ({
          ...cpus.get(cpu),
          traffic: sum((activeOn.get(cpu) ?? []).map((activity) => countsOf(activity).traffic)),
          busyNs: withoutRounding(busyNs.get(cpu) ?? 0, ownOn.get(cpu) ?? []),
        }),
        tasks,
      );
      return {
        timeNs,
        durationNs,
        ...layout,
        ...queues,
        bufferFull: sum(here.map(({ bufferFull }) => bufferFull)),
        traffic: sum(here.map(({ traffic }) => traffic)),
        tasks,
      };
    });
    return { intervals, threads: new Map(listed.map((activity) => [activity.thread.tid, activity])) };
  }

  close(): void {
    this.#threads.close();
  }

  #busyTimes(cpuTimes: CpuTimes, durationNs: number): Map<number, number> {
    const [before, now] = [this.#cpuTimes.unusedNs, cpuTimes.unusedNs];
    this.#cpuTimes = cpuTimes;
    if ([...before.keys()].join() !== [...now.keys()].join()) this.#domains = readDomains();
    const busy = (cpu: number): number => durationNs - ((now.get(cpu) ?? Infinity) - (before.get(cpu) ?? 0));
    return new Map(
      this.#domains.flatMap(({ cpus }) => [...cpus.keys()].map((cpu) => [cpu, Math.max(busy(cpu), 0)])),
    );
  }
}
