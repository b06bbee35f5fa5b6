// A hybrid CPU has a row for each type of core. perf multiplies each by the time that it was enabled,
// over the time that it ran. A task's counters are all enabled while it runs on any core, so each of
// its rows is scaled to the whole run, and they must be averaged by time. Those of CPUs add up.

import type { Scope, StatRow } from "../../formats/perf/stat-row.js";
import { CORE_TYPE } from "../event-name.js";
import type { EventIndex } from "./event-index.js";
import type { Frame } from "./frames.js";

/** One event of one task in one frame: its row for each type of core. */
type Split = ReadonlyMap<string, StatRow>;

interface HybridFrame {
  readonly frame: Frame;
  /** By thread, then by event. */
  readonly tasks: ReadonlyMap<string | undefined, ReadonlyMap<string, Split>>;
}

/** In percent. Some versions of perf cut each share of CSV and JSON down to a whole number. */
const SLACK = 1.5;

const sum = (split: Split, of: (row: StatRow) => number): number =>
  [...split.values()].reduce((total, row) => total + of(row), 0);
const shareOf = (split: Split): number => sum(split, (row) => row.runningPercent);
const runTimeOf = (split: Split): number => sum(split, (row) => row.runTimeNs ?? Number.NaN);
const exceedsOneRun = (split: Split): boolean => shareOf(split) > 100 + SLACK;
const fillsOneRun = (split: Split): boolean =>
  !exceedsOneRun(split) && shareOf(split) > 100 - Math.max(SLACK, split.size - 0.5);

/** The part of the task's time that it spent on the row's type of core. */
function weightOf(row: StatRow, split: Split): number {
  const runTimeNs = runTimeOf(split);
  const isExact = runTimeNs > 0 && wereEnabledAlike(split);
  return isExact ? (row.runTimeNs ?? 0) / runTimeNs : row.runningPercent / shareOf(split);
}

function wereEnabledAlike(split: Split): boolean {
  const rows = [...split.values()];
  const slack = rows.every(({ runningPercent }) => Number.isInteger(runningPercent)) ? 1 : 0.25;
  const percentPerNs = shareOf(split) / runTimeOf(split);
  return rows.every(
    ({ runTimeNs = 0, runningPercent }) => Math.abs(runTimeNs * percentPerNs - runningPercent) <= slack,
  );
}

/** The counters of CPUs are enabled for the whole interval, on each of several CPUs. */
function couldBeOfCpus(split: Split, durationNs: number): boolean {
  const cpus = (100 * runTimeOf(split)) / shareOf(split) / durationNs;
  return cpus > 1.5 && Math.abs(cpus / Math.round(cpus) - 1) <= 0.01 + SLACK / shareOf(split);
}

/** Stands for all events: the row of each type of core that ran longest, whatever it counted. */
const ANY_EVENT = "";

function hybridFrame(frame: Frame, index: EventIndex): HybridFrame {
  const tasks = new Map<string | undefined, Map<string, Map<string, StatRow>>>();
  for (const row of frame.rows) {
    const { pmu, base, modifiers } = index.nameOf(row);
    if (row.place !== "" || row.cgroup !== "" || typeof row.value !== "number" || !CORE_TYPE.test(pmu))
      continue;
    const events = tasks.get(row.thread) ?? new Map<string, Map<string, StatRow>>();
    tasks.set(row.thread, events);
    for (const event of [`${base}:${modifiers}`, ANY_EVENT]) {
      const split = events.get(event) ?? new Map<string, StatRow>();
      if (row.runningPercent > (split.get(pmu)?.runningPercent ?? -1)) events.set(event, split.set(pmu, row));
    }
  }
  return { frame, tasks };
}

/** The splits that say how a task's time was shared out. */
function witnessesOf(events: ReadonlyMap<string, Split>): Split[] {
  const shared = [...events].filter(([, split]) => split.size > 1 && shareOf(split) > 0);
  return shared.filter(([event]) => event !== ANY_EVENT || shared.length === 1).map(([, split]) => split);
}

/** What a run counted, as far as its rows tell. Without a split, there is nothing to weigh. */
function scopeOf(run: readonly HybridFrame[]): Scope | undefined {
  const splits = run.flatMap(({ frame: { durationNs = Number.NaN }, tasks }) =>
    [...tasks.values()].flatMap(witnessesOf).map((split) => ({ split, durationNs })),
  );
  if (splits.every(({ split }) => exceedsOneRun(split))) return "system";
  if (run.some(({ tasks }) => [...tasks.keys()].some((thread) => thread !== undefined))) return "task";
  const titled = run[0].frame.scope;
  if (titled !== undefined) return titled;
  const withRunTime = splits.filter(({ split }) => runTimeOf(split) > 0);
  if (splits.some(({ split }) => exceedsOneRun(split))) return "system";
  if (withRunTime.some(({ split }) => !wereEnabledAlike(split))) return "system";
  const timed = withRunTime.filter(({ durationNs }) => durationNs > 0);
  if (timed.filter(({ split, durationNs }) => couldBeOfCpus(split, durationNs)).length < timed.length / 2)
    return "task";
  // Counters of CPUs that each ran for half of the time add up to 100% as well.
  const isUneven = (split: Split): boolean =>
    [...split.values()].some(({ runningPercent }) => Math.abs(runningPercent - 100 / split.size) > SLACK);
  const filling = splits.map(({ split }) => split).filter(fillsOneRun);
  return filling.some(isUneven) ? "task" : undefined;
}

function weighed({ frame, tasks }: HybridFrame, index: EventIndex): Frame {
  const fullest = new Map(
    [...tasks].map(([thread, events]) => [
      thread,
      witnessesOf(events)
        .sort((a, b) => shareOf(b) - shareOf(a))
        .at(0),
    ]),
  );
  const rows = frame.rows.map((row) => {
    const { pmu, base, modifiers } = index.nameOf(row);
    const [own, best] = [tasks.get(row.thread)?.get(`${base}:${modifiers}`), fullest.get(row.thread)];
    if (typeof row.value !== "number" || !own?.has(pmu) || best === undefined || exceedsOneRun(own))
      return row;
    // An event that was multiplexed, or that one type of core lacks, goes by another's times.
    const split = fillsOneRun(own) || (own.size > 1 && !fillsOneRun(best)) ? own : best;
    const witness = split.get(pmu);
    const weight = witness === undefined || exceedsOneRun(split) ? Number.NaN : weightOf(witness, split);
    if (witness === undefined || Number.isNaN(weight)) return row;
    const ranFor = fillsOneRun(split) ? 100 : shareOf(split);
    const percent =
      witness.runningPercent > 0 ? (ranFor * row.runningPercent) / witness.runningPercent : ranFor;
    // A row that was multiplexed as well keeps the share that perf printed, for the warning.
    const isWhole = Number(percent.toFixed(2)) >= 100;
    return { ...row, value: row.value * weight, runningPercent: isWhole ? 100 : row.runningPercent };
  });
  return { ...frame, rows };
}

/** Brings each of a task's rows back to what was counted on its type of core, so that they add up. */
export function weighCoreTypes(
  frames: readonly Frame[],
  index: EventIndex,
  given: Scope | undefined,
  warn: (message: string) => void,
): readonly Frame[] {
  if (given === "system" || !index.isHybrid()) return frames;
  const runs: HybridFrame[][] = [];
  for (const frame of frames) {
    runs[frame.run - 1] ??= [];
    runs[frame.run - 1].push(hybridFrame(frame, index));
  }
  return runs.flatMap((run) => {
    const scope = given ?? scopeOf(run);
    if (scope === undefined)
      warn(
        "the rows of the core types were multiplexed, and are added up. For a task, that overstates " +
          "the counts, since perf scales each row to the whole run: pass --scope task, or else --scope system",
      );
    if (scope !== "task") return run.map(({ frame }) => frame);
    if (given === undefined)
      warn(
        "perf scaled each core type's row to the task's whole run, so each is weighted by its share " +
          "of the time; if whole CPUs were counted, pass --scope system",
      );
    return run.map((frame) => weighed(frame, index));
  });
}
