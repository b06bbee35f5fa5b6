import { accountOf, type Outcome } from "../../model/balancer/outcome.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import type { Interval } from "../../model/records/types.js";
import { type Counts, countsOf, mergeCounts, type Placement, placementOf, type Step } from "./column.js";

/** Bounds on what a page holds, whatever the length of the run. */
const MAX_COLUMNS = 2048;
const MAX_CELLS = 100_000;
const MAX_NAMES = 10_000;

export interface Column {
  counts: Counts;
  /** In the first of the column's longest intervals. */
  placement: Placement;
}

function merged(first: Column, second: Column): Column {
  const { placement } = second.placement.durationNs > first.placement.durationNs ? second : first;
  return { counts: mergeCounts(first.counts, second.counts), placement };
}

function halved(columns: readonly Column[]): Column[] {
  return columns.flatMap((column, index) => {
    const next = columns[index + 1];
    if (index % 2 === 1) return [];
    return [next === undefined ? column : merged(column, next)];
  });
}

/** A trace's times are optional, and start afresh where traces were concatenated. */
function endOf({ timeNs, durationNs }: Interval, previousEnd: number): number {
  return timeNs !== undefined && timeNs / 1e9 > previousEnd ? timeNs / 1e9 : previousEnd + durationNs / 1e9;
}

/** Gathers a run for a report in bounded memory: when the columns fill up, neighbours are merged. */
export class History {
  readonly domains = new Map<number, Column[]>();
  /** CPU seconds by task name. */
  readonly cpuSeconds = new Map<string, number>();
  /** The first paragraph that each policy has on itself, by its name and variant. */
  readonly policies = new Map<string, string>();
  /** Which fields its decisions had. */
  readonly fields = new Set<string>();
  /** Intervals to a column. */
  stride = 1;
  #cells = 0;

  add(step: Step, acted: boolean): void {
    const { interval, outcome } = step;
    const columns = this.domains.get(interval.domain ?? 0) ?? [];
    this.domains.set(interval.domain ?? 0, columns);
    const last = columns.at(-1);
    const previousEnd = last?.counts.end ?? 0;
    const end = endOf(interval, previousEnd);
    const counts = countsOf(outcome, Math.max(previousEnd, end - interval.durationNs / 1e9), end, acted);
    this.#addCpuTime(interval);
    this.#addPolicy(outcome);

    if (last !== undefined && last.counts.intervals < this.stride) {
      last.counts = mergeCounts(last.counts, counts);
      if (interval.durationNs > last.placement.durationNs) last.placement = placementOf(step, acted);
      return;
    }
    columns.push({ counts, placement: placementOf(step, acted) });
    this.#cells += parseCpuList(interval.cpus).cpus.length;
    if (columns.length > MAX_COLUMNS || (this.#cells > MAX_CELLS && columns.length > 1)) this.#coarsen();
  }

  #addPolicy(outcome: Outcome): void {
    const { name, description } = accountOf(outcome).policy;
    const title = outcome.variant === undefined ? name : `${name} (${outcome.variant})`;
    if (this.policies.has(title)) return;
    this.policies.set(title, description[0] ?? "");
    for (const field of Object.keys(outcome.decision)) this.fields.add(field);
  }

  #addCpuTime({ tasks }: Interval): void {
    for (const { pid, comm = `pid ${pid}`, runtimeNs } of tasks) {
      const name = this.cpuSeconds.size < MAX_NAMES || this.cpuSeconds.has(comm) ? comm : "(others)";
      this.cpuSeconds.set(name, (this.cpuSeconds.get(name) ?? 0) + runtimeNs / 1e9);
    }
  }

  #coarsen(): void {
    this.stride *= 2;
    this.#cells = 0;
    for (const [domain, columns] of this.domains) {
      const fewer = halved(columns);
      this.domains.set(domain, fewer);
      for (const { placement } of fewer) this.#cells += placement.cpus.length;
    }
  }
}
