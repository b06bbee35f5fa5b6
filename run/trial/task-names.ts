// What a trial says of tasks' names: totals with --task-names, and nothing without.
import type { Interval } from "../../model/records/types.js";

const MOST_TASKS = 20;

/** All the tasks of one name, over the steps that list them. */
export interface NamedTasks {
  readonly name: string;
  cpuSeconds: number;
  /** In cache lines. */
  traffic: number;
}

export class TaskTotals {
  readonly #tasks = new Map<string, NamedTasks>();

  /** Those with the most traffic. */
  get busiest(): NamedTasks[] {
    return [...this.#tasks.values()].sort((a, b) => b.traffic - a.traffic).slice(0, MOST_TASKS);
  }

  add({ tasks }: Interval): void {
    for (const { comm: name = "", runtimeNs, traffic } of tasks) {
      const named = this.#tasks.get(name) ?? { name, cpuSeconds: 0, traffic: 0 };
      named.cpuSeconds += runtimeNs / 1e9;
      named.traffic += traffic;
      this.#tasks.set(name, named);
    }
  }
}

export function withoutNames<Named extends Interval>(interval: Named): Named {
  return { ...interval, tasks: interval.tasks.map((task) => ({ ...task, comm: undefined })) };
}
