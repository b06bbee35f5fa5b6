/** What perf prints in place of a count. */
export type Absence = "not supported" | "not counted";

/** What perf was told to count: one task and its children, or whole CPUs. */
export type Scope = "task" | "system";

/** One count that `perf stat` printed, in any of its formats. */
export interface StatRow {
  /** Filled in by the reader of the file. */
  readonly line: number;
  /** Seconds since the start of the run, with `-I`. */
  readonly time?: number;
  /** The CPU, core, cache, socket or node that it was counted on; empty for a total. */
  readonly place: string;
  /** The CPUs in `place`. */
  readonly cpuCount?: number;
  /** Of a CPU's row, where it is known: the first thread of its core. */
  readonly core?: number;
  /** With `--per-thread`: `comm-tid`. */
  readonly thread?: string;
  readonly value: number | Absence;
  /** It was written with an exponent, and fewer digits than it had. */
  readonly isRounded: boolean;
  readonly unit: string;
  readonly event: string;
  readonly cgroup: string;
  /** The share of the time for which the event had a counter. perf has scaled `value` for it already. */
  readonly runningPercent: number;
  /** That time itself. The text format leaves it out. */
  readonly runTimeNs?: number;
  /** Whether the line has columns that only perf would print, so that it cannot be a program's output. */
  readonly isCertain: boolean;
}

export type RowParser = (line: string) => StatRow | undefined;

/** No row is near this long, and the bound keeps the patterns quick on whatever else a file holds. */
export const MAX_ROW_LENGTH = 1000;
export const JSON_ROW = /"counter-value" *:/;

// Parts of patterns. `-I` prints its time with a dot in every locale.
export const TIME = String.raw`\d{1,10}\.\d{9}`;
export const ABSENCE = "<not (?:supported|counted)>";
export const CPU = String.raw`CPU\d+`;
/** A socket, die, cluster, cache, core or node. The number of its CPUs follows it, as a rule. */
export const CPU_GROUP = String.raw`S\d+(?:-(?:D|CLS|C|L|ID)\d+)*|N\d+`;
export const THREAD = String.raw`.{0,64}?-\d+`;

/** A row from what the patterns above captured, and its count. Spelt out, since a spread is far slower. */
export function rowOf(
  { time, cpu, group, cpuCount, thread }: Readonly<Record<string, string | undefined>>,
  count: Omit<StatRow, "line" | "place">,
): StatRow {
  return {
    line: 0,
    time: time === undefined ? undefined : Number(time.replace(",", ".")),
    place: cpu ?? group ?? "",
    cpuCount: cpu !== undefined ? 1 : cpuCount === undefined ? undefined : Number(cpuCount),
    thread: thread?.trimStart(),
    value: count.value,
    isRounded: count.isRounded,
    unit: count.unit,
    event: count.event,
    cgroup: count.cgroup,
    runningPercent: count.runningPercent,
    runTimeNs: count.runTimeNs,
    isCertain: count.isCertain,
  };
}
