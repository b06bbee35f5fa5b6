import { barOf, formatTable } from "../../host/text-layout.js";
import type { IntervalMetrics } from "./figures.js";
import type { Metrics } from "./metrics.js";

type Figure = keyof IntervalMetrics;

const TIMELINE_WIDTH = 60;

const grouped = (count: number): string => count.toLocaleString("en-US");
const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
const ratio = (ppm: number): string => (ppm / 1e6).toFixed(ppm > 0 && ppm < 1000 ? 6 : 3);

const COLUMNS: readonly [figure: Figure, title: string, format: (value: number) => string][] = [
  ["run", "run", String],
  ["timeNs", "time (s)", (time) => (time / 1e9).toFixed(3)],
  ["bufferFull", "buffer full", grouped],
  ["traffic", "traffic", grouped],
  ["bytesPerSecond", "MB/s", megabytes],
  ["levelPpm", "level", ratio],
  ["raw", "raw", String],
  ["predicted", "predicted", String],
  ["sensitivity", "sensitivity", (value) => value.toFixed(3)],
  ["predictedDegradation", "degradation", (value) => value.toFixed(3)],
];

const TIMELINES: readonly Figure[] = ["bytesPerSecond", "levelPpm", "predicted"];

function highest(values: readonly (number | null)[]): number {
  return values.reduce<number>((most, value) => Math.max(most, value ?? -1), -1);
}

/** Each bar is the highest of the intervals that it covers, so that no burst is lost. */
function timeline(values: readonly (number | null)[]): string {
  const width = Math.min(values.length, TIMELINE_WIDTH);
  const edge = (bar: number): number => Math.floor((bar * values.length) / width);
  const top = highest(values) || 1;
  return Array.from({ length: width }, (_, bar) => {
    const value = highest(values.slice(edge(bar), edge(bar + 1)));
    return value < 0 ? " " : barOf(value / top);
  }).join("");
}

function describeTotal(
  title: string,
  event: string | undefined,
  counts: readonly (number | null)[],
): string[] {
  if (event === undefined || highest(counts) < 0) return [];
  const total = counts.reduce<bigint>((sum, count) => sum + BigInt(count ?? 0), 0n);
  return [`${title} is ${event}: ${total.toLocaleString("en-US")} in all`];
}

/** A table of the figures that the file allows, their timelines, and the totals. */
export function formatMetrics({ intervals, events }: Metrics): string {
  const valuesOf = (figure: Figure): (number | null)[] => intervals.map((interval) => interval[figure]);
  const columns = COLUMNS.filter(([figure]) => highest(valuesOf(figure)) >= (figure === "run" ? 2 : 0));
  const table = formatTable([
    columns.map(([, title]) => title),
    ...intervals.map((interval) =>
      columns.map(([figure, , format]) => (interval[figure] === null ? "-" : format(interval[figure]))),
    ),
  ]);
  const timelines = columns
    .filter(([figure]) => intervals.length > 1 && TIMELINES.includes(figure))
    .map(
      ([figure, title, format]) =>
        `${title.padEnd(10)}${timeline(valuesOf(figure))}  up to ${format(highest(valuesOf(figure)))}`,
    );
  const totals = [
    `${intervals.length} ${intervals.length === 1 ? "interval" : "intervals"}`,
    ...describeTotal("buffer full", events.bufferFull, valuesOf("bufferFull")),
    ...describeTotal("traffic", events.traffic, valuesOf("traffic")),
  ];
  return [table, timelines.join("\n"), totals.join("\n")].filter((part) => part !== "").join("\n\n");
}
