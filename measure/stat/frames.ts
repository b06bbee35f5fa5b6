// Sorts rows into runs and intervals. perf marks neither, so both are told from the rows themselves.

import type { Scope, StatRow } from "../../formats/perf/stat-row.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import type { Block } from "./scanner.js";

/** The rows of one interval, or of a whole run without `-I`. */
export interface Frame {
  /** From 1. */
  readonly run: number;
  readonly rows: readonly StatRow[];
  readonly timeNs?: number;
  readonly durationNs?: number;
  /** Where the run's title gives it. */
  readonly scope?: Scope;
}

export interface Framing {
  /** For messages. */
  readonly fileName: string;
  /** Whether the answer depends on this event, so that a doubt about it must be refused. */
  isNeeded(event: string): boolean;
  warn(message: string): void;
}

type Run = Omit<Frame, "run">[];

/** The sum of the intervals and their total differ a little, when each was scaled on its own. */
const SUMMARY_TOLERANCE = 0.1;
const LISTED_SOURCES = 8;

/** Two rows of a frame with the same key count the same thing. */
export function keyOf({ place, thread, event, cgroup }: StatRow): string {
  return `${place}\0${thread ?? ""}\0${event}\0${cgroup}`;
}

function splitWhere<Item>(items: readonly Item[], begins: (item: Item, previous: Item) => boolean): Item[][] {
  const parts: Item[][] = [];
  for (const [index, item] of items.entries()) {
    if (index === 0 || begins(item, items[index - 1])) parts.push([]);
    parts[parts.length - 1].push(item);
  }
  return parts;
}

function splitAtRepeats(rows: readonly StatRow[]): StatRow[][] {
  const seen = new Set([keyOf(rows[0]), rows[0].event]);
  return splitWhere(rows, (row, previous) => {
    // Each run has threads of its own, listed event by event.
    const comesBack = row.thread !== undefined && row.event !== previous.event && seen.has(row.event);
    const begins = comesBack || seen.has(keyOf(row));
    if (begins) seen.clear();
    seen.add(keyOf(row)).add(row.event);
    return begins;
  });
}

/** An event that comes again begins another run, or else was listed twice, as in {a,b},{a,c}. */
function splitUnmarkedRuns(
  rows: readonly StatRow[],
  { fileName, isNeeded }: Framing,
): (readonly StatRow[])[] {
  const parts = splitAtRepeats(rows).filter((part) => part.some(({ event }) => isNeeded(event)));
  const needed = rows.filter(({ event }) => isNeeded(event));
  const neededParts = needed.length === 0 ? [] : splitAtRepeats(needed);
  if (neededParts.length === 1) return [rows];
  if (neededParts.length === 0) return splitAtRepeats(rows);
  const eventsOf = (part: readonly StatRow[]): string =>
    [...new Set(part.map(({ event }) => event).filter(isNeeded))].sort().join();
  if (neededParts.some((part) => eventsOf(part) !== eventsOf(neededParts[0]))) {
    const { line, event } = neededParts[1][0];
    throw new InputError(
      `${fileName}:${line}: ${shown(event)} comes again, but the other events do not repeat with it, ` +
        "so it is unclear which counts belong to one run; give each run a file, " +
        "or use perf stat -o FILE --append",
    );
  }
  if (parts.length === neededParts.length) return parts;
  const starts = new Set(neededParts.slice(1).map((part) => part[0]));
  return splitWhere(rows, (row) => starts.has(row));
}

function wallTimeNs(rows: readonly StatRow[], elapsedSeconds?: number): number | undefined {
  const counted = rows.find(({ event, value }) => /^duration_time\b/.test(event) && Number(value) > 0)?.value;
  const duration = Math.round(elapsedSeconds === undefined ? Number(counted) : elapsedSeconds * 1e9);
  return duration > 0 ? duration : undefined;
}

function timedRun(rows: readonly StatRow[]): Run {
  const intervals = splitWhere(rows, (row, previous) => row.time !== previous.time);
  const ends = intervals.map(([{ time = 0 }]) => Math.round(time * 1e9));
  // In an excerpt, the first interval did not begin at 0. The last may be short in any file.
  const isExcerpt = ends.length > 2 && ends[0] > 1.9 * (ends[1] - ends[0]);
  return intervals.map((rows, index) => {
    const duration = index === 0 && isExcerpt ? 0 : ends[index] - (ends[index - 1] ?? 0);
    return { rows, timeNs: ends[index], durationNs: duration > 0 ? duration : wallTimeNs(rows) };
  });
}

function totals(run: Run): Map<string, number> {
  const sums = new Map<string, number>();
  for (const { event, value } of run.flatMap(({ rows }) => rows))
    sums.set(event, (sums.get(event) ?? 0) + (typeof value === "number" ? value : 0));
  return sums;
}

/** `--summary` adds the total after the intervals, and only in CSV does it say so. */
function isSummaryOf(run: Run, earlier: Run): boolean {
  if (run[0].timeNs !== undefined || earlier[0].timeNs === undefined) return false;
  const sums = totals(earlier);
  return [...totals(run)].every(
    ([event, total]) => Math.abs(total - (sums.get(event) ?? Number.NaN)) <= SUMMARY_TOLERANCE * total + 1,
  );
}

function runsOf(block: Block, framing: Framing): Run[] {
  const stretches = splitWhere(block.rows, ({ time }, previous) =>
    time === undefined || previous.time === undefined ? time !== previous.time : time < previous.time,
  );
  return stretches.flatMap((stretch): Run[] => {
    if (stretch[0].time !== undefined) return [timedRun(stretch)];
    const isOneRun = block.scope !== undefined || block.elapsedSeconds !== undefined;
    const parts = isOneRun ? [stretch] : splitUnmarkedRuns(stretch, framing);
    return parts.map((rows) => [
      { rows, durationNs: wallTimeNs(rows, block.elapsedSeconds), scope: block.scope },
    ]);
  });
}

function describeSources(sourceByRun: readonly string[]): string | undefined {
  const firstRuns = sourceByRun.flatMap((source, at) =>
    source === sourceByRun[at - 1] ? [] : `${source === "" ? "no prefix" : shown(source)} from run ${at + 1}`,
  );
  if (firstRuns.length < 2) return undefined;
  const more = firstRuns.length > LISTED_SOURCES ? ", …" : "";
  return `the lines have ${firstRuns.length} sources, which are kept apart: ${firstRuns.slice(0, LISTED_SOURCES).join(", ")}${more}`;
}

export function framesOf(blocks: readonly Block[], framing: Framing): Frame[] {
  const runs = blocks.flatMap((block) =>
    runsOf(block, framing).map((run) => ({ run, source: block.source })),
  );
  const kept = runs.filter(({ run, source }, index) => {
    if (source !== runs[index - 1]?.source || !isSummaryOf(run, runs[index - 1].run)) return true;
    framing.warn(`line ${run[0].rows[0].line} begins the total of the intervals before it, and was left out`);
    return false;
  });
  const sources = describeSources(kept.map(({ source }) => source));
  if (sources !== undefined) framing.warn(sources);
  return kept.flatMap(({ run }, index) => run.map((frame) => ({ ...frame, run: index + 1 })));
}
