// comm [pid/]tid [cpu] [misc] [tod] time: [period] event: …
import type { Landmark } from "../../host/input/prefixed-lines.js";

/** One line of `perf script`: one counter's increase, or one of perf's own records. */
export interface ScriptLine {
  readonly comm: string;
  /** 0 is the idle task; -1 is a task so far into its exit that it has no number left. */
  readonly tid: number;
  readonly cpu: number;
  /** The time in two parts, since nanoseconds since boot outgrow a number in 104 days. */
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly period?: number;
  /** An event, or a name that begins with PERF_RECORD_. */
  readonly event: string;
  readonly rest: string;
}

export const SCRIPT_FIELDS = "comm,tid,cpu,time,period,event";
/** For advice. Without the header, a trace has no nodes, caches or cores. */
export const SCRIPT_COMMAND = `perf script --header -I -F ${SCRIPT_FIELDS}`;

const COMM_WIDTH = 16;
const MISC = "(?:[KUHGgMESp]{1,8} {1,16})?";
const TIME_OF_DAY = String.raw`(?:\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{6,9} {1,16})?`;
/** A call chain, and the fields srcline, srccode and brstackinsn, have lines of their own. */
const CONTINUATION = /^(?:\t|\s*$| {2}\S+(?::\d+|\[[\da-f]+\])$|\|\d+ | +[\da-f]+ .*\(.*\)$)/;

// From the tid to the time is longer than any thread's name, so a name cannot pass for these fields.
const LINE = new RegExp(
  String.raw`^(.{0,400}?) {1,16}(?:-?\d{1,10}/)?(-1|\d{1,10})` +
    String.raw` {1,16}\[(\d{3,10})\] {1,16}${MISC}${TIME_OF_DAY}(\d{1,10})\.(\d{9}|\d{6}):` +
    String.raw` {1,32}(?:(\d{1,20}) {1,200})?(?:(PERF_RECORD_[A-Z_\d]+)|(\S{1,200}):(?= |$))(.*)`,
  "s",
);

export function isContinuation(text: string): boolean {
  return CONTINUATION.test(text.slice(0, 1000));
}

/** The field that a line lacks, if it is a sample but for that. */
export function missingField(text: string): string | undefined {
  const head = text.slice(0, 400);
  const [hasCpu, hasTime] = [/ \[\d{3,}\] /.test(head), /\d\.\d{6}(?:\d{3})?:(?: |$)/.test(head)];
  if (!hasCpu) return hasTime && /\d: +(?:\d+ +)?\S+:(?: |$)/.test(head) ? "cpu" : undefined;
  if (!hasTime) return "time";
  return /\d +\[\d{3,}\] /.test(head) ? "event" : "tid";
}

/** Finds a sample, a call chain or a header behind any prefix. */
export function scriptLandmark(text: string): Landmark | undefined {
  const heading = text.search(/# (?:captured on|nrcpus online) *:/);
  if (heading >= 0) return { at: heading, kind: "heading" };
  const start = LINE.exec(text)?.[1];
  const at = start === undefined ? text.search(/\t {0,16}[\da-f]{1,16} \S.{0,400}\)$/) : nameAt(start);
  return at < 0 ? undefined : { at, kind: "row" };
}

/** A name is padded on the left, unless there are call chains. Then a few words may or may not be all name. */
function nameAt(start: string): number {
  if (start.length <= COMM_WIDTH) return /^\S+ /.test(start) ? -1 : 0;
  const padded = start.length - COMM_WIDTH;
  const isPadded = start[padded] === " " && /\s\s/.test(start.slice(padded - 1, padded + 2));
  return isPadded ? padded : start.lastIndexOf(" ") + 1;
}

/** Reads lines in order. perf prints a thread's name as it is, so a line break in one cuts its line. */
export class ScriptLineParser {
  #nameStart: string | undefined;

  /** Whether the last line, which gave nothing, may be the start of a name. */
  get isInName(): boolean {
    return this.#nameStart !== undefined;
  }

  parse(text: string): ScriptLine | undefined {
    const match = LINE.exec(text);
    const own = match === null ? text : match[1];
    const joined = this.#nameStart === undefined ? undefined : `${this.#nameStart}\n${own}`;
    const comm = joined !== undefined && joined.length <= COMM_WIDTH ? joined : own;
    // A name is padded on the left, to a width that it never fills.
    const mayBeName = comm.startsWith(" ") && comm.length < COMM_WIDTH && !/^ {2}\S+:\d+$/.test(comm);
    this.#nameStart = match === null && mayBeName ? comm : undefined;
    if (match === null) return undefined;
    const [, , tid, cpu, seconds, fraction, period, record, event, rest] = match;
    return {
      comm: comm.replace(/^ +/, ""),
      tid: Number(tid),
      cpu: Number(cpu),
      seconds: Number(seconds),
      nanoseconds: Number(fraction) * (fraction.length === 6 ? 1000 : 1),
      period: period === undefined ? undefined : Number(period),
      event: record ?? event,
      rest,
    };
  }
}
