// One event's count in each frame, with everything that a reader should know before trusting it.

import type { Absence, StatRow } from "../../formats/perf/stat-row.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import { sum } from "../../model/basics/statistics.js";
import { U53_MAX } from "../../model/core/subset.js";
import { labelOf, type WantedEvent } from "../event-name.js";
import { CACHE_LINE_BYTES, linesPerCount, type TrafficUnits } from "../traffic-unit.js";
import { oncePerCore } from "./core-rows.js";
import type { EventIndex } from "./event-index.js";
import { type Frame, keyOf } from "./frames.js";

/** Why a frame has no count. */
export type Gap = Absence | "wrapped" | "absent";

export interface Series {
  readonly label: string;
  readonly counts: readonly (number | Gap)[];
  readonly warnings: readonly string[];
  /** Why it is of no use, when no frame has a count. */
  readonly failure?: string;
}

const CAUSES: Readonly<Record<Gap, string>> = {
  "not supported":
    "is <not supported>: the machine that ran perf did not support it (a virtual machine often has " +
    "no hardware counters)",
  "not counted":
    "is <not counted>: it never had a counter (too many events at once, " +
    "or the NMI watchdog held one), or its task did not run",
  wrapped: "has wrapped around: its value is negative, or larger than a counter could reach in that time",
  absent: "has no row: the file was cut short, or that run did not count it",
};

/** The bytes of each unit of memory that perf may print. */
const SIZES = new Map([
  ...["b", "byte", "bytes"].map((unit) => [unit, 1] as const),
  ...[..."kmg"].flatMap((prefix, at) => [
    [`${prefix}b`, 1000 ** (at + 1)] as const,
    [`${prefix}ib`, 1024 ** (at + 1)] as const,
  ]),
]);

/** From perf's unit back to a count: of cache lines for memory, of nanoseconds for time. */
const UNITS = new Map([
  ["", 1],
  ["ns", 1],
  ["us", 1e3],
  ["msec", 1e6],
  ...[...SIZES].map(([unit, bytes]) => [unit, bytes / CACHE_LINE_BYTES] as const),
]);

function hasSize({ unit }: StatRow): boolean {
  return SIZES.has(unit.toLowerCase());
}

/** Whether perf printed every count of an event in a unit of memory. */
export function isInBytes(event: WantedEvent, frames: readonly Frame[], index: EventIndex): boolean {
  const spellings = index.matches(event);
  const counts = frames.flatMap(({ rows }) =>
    rows.filter((row) => spellings.has(row.event) && typeof row.value === "number"),
  );
  return counts.length > 0 && counts.every(hasSize);
}

export interface Reading {
  readonly isPerCore?: (event: WantedEvent) => boolean;
  /** For traffic, which is given in cache lines. */
  readonly units?: TrafficUnits;
}

type SumOfRows = (rows: readonly StatRow[], frame: Frame) => number | Gap;

/** 8,192 CPUs at 6 GHz count fewer. A 48-bit counter that wraps within 4 s counts more. */
const MAX_COUNT_PER_NS = 50_000;

function countOf({ value, unit, event, line }: StatRow, fileName: string): number | Absence {
  const factor = UNITS.get(unit.toLowerCase());
  if (factor === undefined)
    throw new InputError(
      `${fileName}:${line}: ${shown(event)} is in ${shown(unit)}, which is not a count of events`,
    );
  return typeof value === "number" ? value * factor : value;
}

function checkCgroupsApart(rows: readonly StatRow[], fileName: string): void {
  const paths = new Map(rows.map(({ cgroup }) => [cgroup, `/${cgroup}/`.replace(/\/+/g, "/")]));
  // In order, a cgroup comes right before those within it.
  const sorted = [...paths].sort(([, a], [, b]) => (a < b ? -1 : 1));
  const nested = sorted.find(([, path], index) => index > 0 && path.startsWith(sorted[index - 1][1]));
  if (nested === undefined) return;
  throw new InputError(
    `${fileName}:${rows[0].line}: cgroup ${shown(nested[0])} lies within another that was counted, ` +
      "so their sum would count it twice; keep the rows of one",
  );
}

/** An event that was listed twice is counted twice; the copy that ran for longer stands for both. */
function distinct(rows: readonly StatRow[], fileName: string): StatRow[] {
  if (rows.some(({ cgroup }) => cgroup !== "")) checkCgroupsApart(rows, fileName);
  const best = new Map<string, StatRow>();
  const worth = (row: StatRow): number => (typeof row.value === "number" ? row.runningPercent : -1);
  for (const row of rows) {
    const key = keyOf(row);
    const other = best.get(key);
    if (other === undefined || worth(row) > worth(other)) best.set(key, row);
  }
  return [...best.values()];
}

function sumOf(
  rows: readonly StatRow[],
  { durationNs }: Frame,
  fileName: string,
  scaleOf: (row: StatRow) => number,
): number | Gap {
  const values = rows.map((row) => countOf(row, fileName));
  const counts = values.filter((value) => typeof value === "number");
  if (counts.length === 0) return values.includes("not counted") ? "not counted" : (values[0] ?? "absent");
  const limit = Math.min(U53_MAX, Math.max(2 ** 40, MAX_COUNT_PER_NS * (durationNs ?? Infinity)));
  const scaled = values.map((value, at) => (typeof value === "number" ? value * scaleOf(rows[at]) : 0));
  const total = Math.round(sum(scaled));
  return sum(counts) <= limit && total <= U53_MAX && counts.every((count) => count >= 0) ? total : "wrapped";
}

function multiplexing(rows: readonly StatRow[]): string[] {
  const shares = new Map<string, [least: number, most: number]>();
  for (const { event, value, runningPercent } of rows) {
    if (typeof value !== "number") continue;
    const [least, most] = shares.get(event) ?? [100, 0];
    shares.set(event, [Math.min(least, runningPercent), Math.max(most, runningPercent)]);
  }
  // The shares of a counter that ran throughout stray from 100 by rounding.
  return [...shares]
    .filter(([, [least]]) => least < 99.5)
    .map(([event, [least, most]]) => {
      const share = least === most ? `${least}%` : `${least}% to ${most}%`;
      const doubt = most < 1 ? " (under 1%, so it is little more than a guess)" : "";
      return `${event} was multiplexed: counted for ${share} of the time${doubt}; perf has scaled it already`;
    });
}

function lostDigits(label: string, rows: readonly StatRow[]): string[] {
  const rounded = rows.find(({ isRounded }) => isRounded);
  if (rounded === undefined) return [];
  return [
    `${label} is written with an exponent, first at line ${rounded.line}, so digits were lost, ` +
      "as when a spreadsheet saves the file; perf's own file has them all",
  ];
}

function partialSums(label: string, rowsByFrame: readonly StatRow[][], frames: readonly Frame[]): string[] {
  const partial = rowsByFrame.filter((rows) => rows.some(({ value }) => typeof value === "number")).flat();
  const warnings = (["not supported", "not counted"] as const).flatMap((absence) => {
    const rows = partial.filter(({ value }) => value === absence);
    if (rows.length === 0) return [];
    return (
      `${rows[0].event} ${CAUSES[absence]}; the sums leave out ${rows.length} of its rows, ` +
      `first at line ${rows[0].line}`
    );
  });
  // Threads come and go, but CPUs and PMUs do not.
  const short = rowsByFrame.findIndex(
    (rows, index) =>
      rows.length > 0 &&
      rows[0].thread === undefined &&
      frames[index].run === frames[index - 1]?.run &&
      rows.length < rowsByFrame[index - 1].length,
  );
  if (short < 0) return warnings;
  return [
    ...warnings,
    `${label} has fewer rows from line ${rowsByFrame[short][0].line} than in the interval before, ` +
      "so that sum is partial",
  ];
}

function gaps(label: string, counts: Series["counts"], frames: readonly Frame[]): string[] {
  return Object.entries(CAUSES).flatMap(([gap, cause]) => {
    const count = counts.filter((other) => other === gap).length;
    if (count === 0) return [];
    const line = frames[counts.indexOf(gap as Gap)].rows[0].line;
    const where =
      count === counts.length
        ? ""
        : ` in ${count} of ${counts.length} intervals, first in that from line ${line},`;
    return `${label}${where} ${cause}`;
  });
}

function termOf(
  label: string,
  rowsByFrame: readonly StatRow[][],
  frames: readonly Frame[],
  sumOfRows: SumOfRows,
): Series {
  const counts = rowsByFrame.map((rows, at) => sumOfRows(rows, frames[at]));
  const numbers = counts.filter((count) => typeof count === "number");
  if (numbers.length === 0)
    return { label, counts, warnings: [], failure: gaps(label, counts, frames).join("; ") };
  const warnings = [
    ...gaps(label, counts, frames),
    ...partialSums(label, rowsByFrame, frames),
    ...multiplexing(rowsByFrame.flat()),
    ...lostDigits(label, rowsByFrame.flat()),
  ];
  if (numbers.every((count) => count === 0)) {
    warnings.push(
      `${label} is zero throughout: either it never happened, ` +
        "or the counter does not work here (a virtual machine, or a code for another CPU)",
    );
  }
  return { label, counts, warnings };
}

/** Adds up events, each over its CPUs, threads and PMUs. A frame that lacks one of them has no count. */
export function seriesOf(
  events: readonly WantedEvent[],
  frames: readonly Frame[],
  index: EventIndex,
  { isPerCore, units }: Reading = {},
): Series {
  const { fileName } = index;
  const scales = new Map(
    events.flatMap((event) =>
      [...index.matches(event)].map((spelling) => [spelling, units && linesPerCount(units, event)] as const),
    ),
  );
  const sumOfRows: SumOfRows = (rows, frame) =>
    sumOf(rows, frame, fileName, (row) => (hasSize(row) ? 1 : (scales.get(row.event) ?? 1)));
  const doubts = events.map(() => new Set<string>());
  const selections = events.map((wanted, term) => {
    const rowsByFrame = frames.map(({ rows }) => distinct(index.select(wanted, rows), fileName));
    if (!isPerCore?.(wanted)) return rowsByFrame;
    return rowsByFrame.map((rows) => oncePerCore(rows, (doubt) => doubts[term].add(doubt)));
  });
  const terms = events.map(({ label }, term): Series => {
    const series = termOf(label, selections[term], frames, sumOfRows);
    return { ...series, warnings: [...series.warnings, ...doubts[term]] };
  });
  if (terms.length === 1) return terms[0];
  // From the rows again, since one row may answer to two names.
  const counts = frames.map(
    (frame, at) =>
      terms.map((term) => term.counts[at]).find((count) => typeof count !== "number") ??
      sumOfRows([...new Set(selections.flatMap((rowsByFrame) => rowsByFrame[at]))], frame),
  );
  const label = labelOf(events);
  if (counts.some((count) => typeof count === "number"))
    return { label, counts, warnings: terms.flatMap(({ warnings }) => warnings) };
  const failures = terms.flatMap(({ failure }) => failure ?? []);
  return {
    label,
    counts,
    warnings: [],
    failure: (failures.length > 0 ? failures : gaps(label, counts, frames)).join("; "),
  };
}
