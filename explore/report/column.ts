// One stretch of time in one domain, as the page draws it: a single interval, or several merged.
import { explainReason } from "../../model/balancer/explain.js";
import { accountOf, type MeasuredTask, type Outcome } from "../../model/balancer/outcome.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import { printable } from "../../model/basics/safe-text.js";
import { movesTasks } from "../../model/records/actions.js";
import { cachesOf } from "../../model/records/caches.js";
import type { Interval } from "../../model/records/types.js";

/** The most tasks drawn on one CPU. */
const MAX_LANES = 4;
const MAX_NAME_LENGTH = 40;

export interface Step {
  readonly interval: Interval;
  readonly outcome: Outcome;
}

export interface Lane {
  readonly label: string;
  readonly intensity: number;
  readonly awakePercent: number;
}

export interface SwapMark {
  readonly time: number;
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** The policy's reason for the first of them. */
  readonly why?: string;
}

export interface Counts {
  /** Seconds. */
  readonly start: number;
  readonly end: number;
  readonly intervals: number;
  /** Means, in which each interval counts by its length. */
  readonly level: number;
  readonly predicted: number;
  readonly listed: number;
  readonly lowestLevel: number;
  readonly highestLevel: number;
  /** One for each CPU that a swap or a one-way move sent a task to. */
  readonly swaps: readonly SwapMark[];
}

/** Where the tasks were during an interval, before its decision. */
export interface Placement {
  readonly durationNs: number;
  readonly intensive: readonly number[];
  readonly cpus: readonly { readonly cpu: number; readonly llc: number; readonly lanes: readonly Lane[] }[];
}

export function shortName(name: string): string {
  const characters = [...printable(name.slice(0, 2 * MAX_NAME_LENGTH + 2))];
  return characters.slice(0, MAX_NAME_LENGTH).join("") + (characters.length > MAX_NAME_LENGTH ? "…" : "");
}

function mergeSwaps(swaps: readonly SwapMark[]): SwapMark[] {
  const byCpu = new Map<number, SwapMark>();
  for (const swap of swaps) {
    const first = byCpu.get(swap.to);
    byCpu.set(swap.to, first === undefined ? swap : { ...first, count: first.count + swap.count });
  }
  return [...byCpu.values()];
}

/** `acted` is false where the model only looked on, so that it had no list and made no swaps. */
export function countsOf(outcome: Outcome, start: number, end: number, acted: boolean): Counts {
  const { levelPpm = 0, predicted = 0, intensive = [], actions } = outcome.decision;
  const { policy, reasons } = accountOf(outcome);
  const level = levelPpm / 1e6;
  const swaps = (acted ? actions : []).flatMap((action, index) => {
    if (!movesTasks(action)) return [];
    const reason = reasons[index];
    const why = reason === undefined ? {} : { why: printable(explainReason(policy, reason).text) };
    return [{ time: end, from: action.from, to: action.to, count: 1, ...why }];
  });
  return {
    start,
    end,
    intervals: 1,
    level,
    predicted,
    listed: acted ? intensive.length : 0,
    lowestLevel: level,
    highestLevel: level,
    swaps: mergeSwaps(swaps),
  };
}

export function mergeCounts(first: Counts, second: Counts): Counts {
  const share = (second.end - second.start) / (second.end - first.start || 1);
  const meanOf = (field: "level" | "predicted" | "listed"): number =>
    first[field] + share * (second[field] - first[field]);
  return {
    start: first.start,
    end: second.end,
    intervals: first.intervals + second.intervals,
    level: meanOf("level"),
    predicted: meanOf("predicted"),
    listed: meanOf("listed"),
    lowestLevel: Math.min(first.lowestLevel, second.lowestLevel),
    highestLevel: Math.max(first.highestLevel, second.highestLevel),
    swaps: mergeSwaps([...first.swaps, ...second.swaps]),
  };
}

/** Of too many tasks, the highest, the lowest, and others evenly between them. */
function spread<Item>(ranked: readonly Item[]): readonly Item[] {
  if (ranked.length <= MAX_LANES) return ranked;
  const gap = (ranked.length - 1) / (MAX_LANES - 1);
  return Array.from({ length: MAX_LANES }, (_, lane) => ranked[Math.round(lane * gap)]);
}

export function placementOf({ interval, outcome }: Step, acted: boolean): Placement {
  const caches = cachesOf(interval);
  const records = new Map(interval.tasks.map((task) => [task.pid, task]));
  const laneOf = ({ pid, intensity }: MeasuredTask): Lane => {
    const { comm = "pid", awakePercent = 100 } = records.get(pid) ?? {};
    return { label: `${shortName(comm)} ${pid}`, intensity, awakePercent };
  };
  const tasksOn = new Map(parseCpuList(interval.cpus).cpus.map((cpu) => [cpu, [] as MeasuredTask[]]));
  for (const task of outcome.tasks) tasksOn.get(task.cpu)?.push(task);
  const cpus = [...tasksOn].map(([cpu, tasks]) => ({
    cpu,
    llc: caches.get(cpu) ?? cpu,
    // In the order of pids, so that tasks of like intensity do not trade lanes at every interval.
    lanes: spread(tasks.sort((a, b) => b.intensity - a.intensity))
      .toSorted((a, b) => a.pid - b.pid)
      .map(laneOf),
  }));
  return {
    durationNs: interval.durationNs,
    intensive: acted ? accountOf(outcome).intensiveBefore.filter((cpu) => caches.has(cpu)) : [],
    cpus,
  };
}
