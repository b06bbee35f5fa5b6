import type { TraceWriter } from "../../formats/trace/write.js";
import type { Cores } from "../../host/machine/cores.js";
import type { TaskFacts } from "../../host/machine/task.js";
import type { CpuFacts, Topology } from "../../host/machine/topology.js";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { printable } from "../../model/basics/safe-text.js";
import { MAX_TASKS } from "../../model/core/policy.js";
import type { Task } from "../../model/records/types.js";
import { checkInterval } from "../../model/records/validation.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { labelOf } from "../event-name.js";
import { highestOfEachCore } from "../per-core.js";
import type { WantedCounters } from "./event-roles.js";
import { groupLoadsOf, queueInputsOf, taskInputsOf } from "./inputs.js";
import type { CpuSums, Page } from "./ledger.js";

export interface Recording {
  /** Lines of the trace: one for each interval and domain. */
  readonly intervals: number;
  readonly lost: number;
  readonly warnings: readonly string[];
  /** Why it ended early. The trace is whole up to there. */
  readonly failure?: Error;
}

/** What /proc and /sys say. Saved output of perf tells only of the CPUs. */
export interface Facts {
  readonly tasks?: ReadonlyMap<number, TaskFacts | undefined>;
  cpu(cpu: number, domain: readonly number[]): CpuFacts | undefined;
  /** The pids that have passed to another task since the interval before. */
  readonly reused?: ReadonlySet<number>;
}

/** A task that ran for less of an interval takes nothing of its cgroup's shares from the others. */
const BUSY_SHARE = 0.01;

/** The interval's tasks that MLB could move, on any CPU. */
function tasksOf(page: Page, durationNs: number, facts: Facts): Task[] {
  const busy = [...page.tasks].filter(([, { runtimeNs }]) => runtimeNs >= BUSY_SHARE * durationNs);
  const loads = groupLoadsOf(
    busy.flatMap(([pid]) => facts.tasks?.get(pid) ?? []).filter((task) => task.isBalanced),
  );
  return [...page.tasks].flatMap(([pid, { comm, cpu, runtimeNs, traffic }]): Task[] => {
    const known = facts.tasks?.get(pid);
    if (known?.isBalanced === false) return [];
    const inputs = known && taskInputsOf(pid, known, loads);
    const fresh = facts.reused?.has(pid) || undefined;
    return [{ pid, comm, cpu, runtimeNs, traffic, allowed: known?.allowed, ...inputs, fresh }];
  });
}

/** Writes each closed interval as one line for each memory domain. */
export class IntervalOutput {
  #intervals = 0;
  #droppedTasks = 0;
  readonly #hasMoved = { traffic: false, full: false };

  constructor(
    readonly writer: Pick<TraceWriter, "interval">,
    readonly cores: Cores,
  ) {}

  write(page: Page, timeNs: number, durationNs: number, topology: Topology, facts: Facts): void {
    const all = tasksOf(page, durationNs, facts);
    for (const [domain, cpus] of topology) {
      const sum = (key: keyof CpuSums, over: readonly number[] = cpus): number =>
        over.reduce((total, cpu) => total + (page.cpus.get(cpu)?.[key] ?? 0), 0);
      const oneOfEachCore = highestOfEachCore(
        cpus,
        (cpu) => this.cores.coreOf(cpu) ?? cpu,
        (cpu) => sum("coreFull", [cpu]),
      );
      const [bufferFull, traffic] = [sum("bufferFull") + sum("coreFull", oneOfEachCore), sum("traffic")];
      const tasks = this.#tasksOn(new Set(cpus), all);
      const counts = { timeNs, durationNs, domain, cpus: formatCpuList(cpus), bufferFull, traffic };
      const queues = queueInputsOf(cpus, (cpu) => facts.cpu(cpu, cpus));
      this.writer.interval(checkInterval({ ...counts, ...queues, tasks }, SHIPPED_SCHEMA));
      this.#intervals++;
      this.#hasMoved.traffic ||= traffic > 0;
      this.#hasMoved.full ||= bufferFull > 0;
    }
  }

  summary(counters: Pick<WantedCounters, "traffic" | "full">, lost: number): Recording {
    const warnings = (["traffic", "full"] as const)
      .filter((role) => counters[role].length > 0 && !this.#hasMoved[role])
      .map(
        (role) =>
          `${printable(labelOf(counters[role]))} is zero throughout: either it never happened, ` +
          "or the counter does not work here",
      );
    if (counters.full.length === 0) {
      warnings.push(
        "the trace has no buffer-full count: this policy does without one, but one that goes by the level " +
          "would find no contention in it; --full-event names one",
      );
    }
    if (lost > 0) {
      warnings.push(
        `perf lost ${lost} samples, because they came faster than they were read; ` +
          "their counts are in each interval's totals, but in no task's",
      );
    }
    if (this.#droppedTasks > 0)
      warnings.push(
        `an interval holds at most ${MAX_TASKS} tasks, ` +
          `so the ${this.#droppedTasks} that ran least were left out`,
      );
    return { intervals: this.#intervals, lost, warnings };
  }

  #tasksOn(cpus: ReadonlySet<number>, all: readonly Task[]): Task[] {
    const tasks = all.filter(({ cpu }) => cpus.has(cpu));
    if (tasks.length > MAX_TASKS)
      this.#droppedTasks += tasks.sort((a, b) => b.runtimeNs - a.runtimeNs).splice(MAX_TASKS).length;
    return tasks.sort((a, b) => a.pid - b.pid);
  }
}
