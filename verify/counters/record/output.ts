import type { TaskFacts } from "../../../host/machine/task.js";
import type { Topology } from "../../../host/machine/topology.js";
import { formatCpuList } from "../../../model/basics/cpu-list.js";
import { printable } from "../../../model/basics/safe-text.js";
import { MAX_TASKS } from "../../../model/core/limits.js";
import type { Task } from "../../../model/records/types.js";
import { checkInterval } from "../../../model/records/validation.js";
import type { TraceWriter } from "../../formats/trace/write.js";
import { labelOf } from "../event-name.js";
import type { WantedCounters } from "./event-roles.js";
import type { Page } from "./ledger.js";

export interface Recording {
  /** Lines of the trace: one for each interval and domain. */
  readonly intervals: number;
  readonly lost: number;
  readonly warnings: readonly string[];
  /** Why it ended early. The trace is whole up to there. */
  readonly failure?: Error;
}

/** Writes each closed interval as one line for each memory domain. */
export class IntervalOutput {
  #intervals = 0;
  #droppedTasks = 0;
  readonly #hasMoved = { traffic: false, full: false };

  constructor(readonly writer: Pick<TraceWriter, "interval">) {}

  write(
    page: Page,
    timeNs: number,
    durationNs: number,
    topology: Topology,
    facts?: ReadonlyMap<number, TaskFacts | undefined>,
  ): void {
    for (const [domain, cpus] of topology) {
      const sum = (key: "traffic" | "bufferFull"): number =>
        cpus.reduce((total, cpu) => total + (page.cpus.get(cpu)?.[key] ?? 0), 0);
      const [bufferFull, traffic] = [sum("bufferFull"), sum("traffic")];
      const tasks = this.#tasksOn(new Set(cpus), page, facts);
      const interval = { timeNs, durationNs, domain, cpus: formatCpuList(cpus), bufferFull, traffic, tasks };
      this.writer.interval(checkInterval(interval, []));
      this.#intervals++;
      this.#hasMoved.traffic ||= traffic > 0;
      this.#hasMoved.full ||= bufferFull > 0;
    }
  }

  summary(counters: WantedCounters, lost: number): Recording {
    const warnings = (["traffic", "full"] as const)
      .filter((role) => !this.#hasMoved[role])
      .map(
        (role) =>
          `${printable(labelOf(counters[role]))} is zero throughout: either it never happened, ` +
          "or the counter does not work here",
      );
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

  #tasksOn(
    cpus: ReadonlySet<number>,
    page: Page,
    facts?: ReadonlyMap<number, TaskFacts | undefined>,
  ): Task[] {
    const tasks: Task[] = [];
    for (const [pid, { comm, cpu, runtimeNs, traffic }] of page.tasks) {
      const { allowed, isBalanced = true } = facts?.get(pid) ?? {};
      if (cpus.has(cpu) && isBalanced) tasks.push({ pid, comm, cpu, runtimeNs, traffic, allowed });
    }
    if (tasks.length > MAX_TASKS)
      this.#droppedTasks += tasks.sort((a, b) => b.runtimeNs - a.runtimeNs).splice(MAX_TASKS).length;
    return tasks.sort((a, b) => a.pid - b.pid);
  }
}
