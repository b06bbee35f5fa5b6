// [time] [place [CPUs] | thread] value unit event [cgroup] [variance] run-time running [metric unit]
//
// That is the order in perf's stat-display.c; its manual puts the variance later. perf quotes nothing,
// so the separator may also stand inside a name, or be the decimal comma: a row is matched, not split.
import { DIGIT_MARK, hasLostDigits, parseValue, plainNumber, SCIENTIFIC } from "./stat-number.js";
import { ABSENCE, CPU, CPU_GROUP, type RowParser, rowOf, type StatRow, THREAD, TIME } from "./stat-row.js";

const DECIMAL = "[.,\u066b]";
const PERCENT = String.raw`\d{1,3}${DECIMAL}\d\d`;
const USUAL_SEPARATORS = [",", ";", "\t", "|", ", ", "; "];
/** Any other separator shows itself around the run time. */
const AROUND_RUN_TIME = new RegExp(String.raw`(\D{1,16})\d+\1${PERCENT}(?:\1|\s*$)`);
const MAX_SEPARATORS = 16;

interface Layout {
  readonly separator: string;
  readonly current: RegExp;
  /** Before Linux 4.1 a row ended with its event, and before 3.14 it had no unit. */
  readonly old: RegExp;
}

function layoutFor(separator: string): Layout {
  const s = separator.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const group = String.raw`(?<group>${CPU_GROUP})(?:${s}(?<cpuCount>\d+))?`;
  const place = `(?<cpu>${CPU})|${group}|(?<thread>${THREAD})`;
  const digitGroup = String.raw`(?!${s})${DIGIT_MARK}\d+|(?=${s})${DIGIT_MARK}\d{2,3}`;
  const value = String.raw`${ABSENCE}|${SCIENTIFIC}|-?\d+(?:${digitGroup})*(?:${DECIMAL}(?:\d{6}|\d\d))?`;
  // As a spreadsheet saves it. 1.234,56 before a unit is a value, though.
  const resavedTime =
    separator === ","
      ? String.raw`\d{1,10}(?:\.\d{1,8}(?!,\d\d,[a-z])|,\d{9})`
      : String.raw`\d{1,10}[.,]\d{1,9}`;
  // What stands before the time is a program's unfinished line.
  const time = String.raw`(?:.*?[^\d.])??(?<time>${TIME}|(?<=^ *)(?:${SCIENTIFIC}|${resavedTime}))${s}| *summary${s}`;
  const start = `^(?:${time})?(?: *(?:${place})${s})?? *(?<value>${value})${s}`;
  const unit = String.raw`(?<unit>(?:[A-Za-z%][\w%]{0,15}?)?)${s}`;
  const names = String.raw`(?<names>(?!${s})(?:[A-Za-z_]|\d+[A-Za-z_]).*?)(?:${s}\d+${DECIMAL}\d+%)?`;
  const runTime = String.raw`(?<runTime>${SCIENTIFIC}|\d+(?:(?!${s})${DIGIT_MARK}\d+)*)`;
  const running = String.raw`${s}${runTime}${s}(?<running>${SCIENTIFIC}|\d{1,3}(?:${DECIMAL}\d\d?)?)(?:${s}|\s*$)`;
  return {
    separator,
    current: new RegExp(`${start}${unit}${names}${running}`, "s"),
    old: new RegExp(`${start}(?:${unit})?${names}$`, "s"),
  };
}

/** The first separator outside an event's slashes begins its cgroup, unless names are made of it. */
function splitCgroup(names: string, separator: string): [event: string, cgroup: string] {
  if (/^[\w:./=-]+$/.test(separator)) return [names, ""];
  const [open, first] = [names.indexOf("/"), names.indexOf(separator)];
  const from = open >= 0 && open < first ? names.indexOf("/", open + 1) + 1 : 0;
  const at = names.indexOf(separator, from);
  return at < 0 ? [names, ""] : [names.slice(0, at), names.slice(at + separator.length)];
}

/** A pattern that did this would try every place in a long run of separators. */
function withoutEmptyEnd(line: string, separator: string): string {
  let rest = line.trimEnd();
  while (rest.endsWith(separator)) rest = rest.slice(0, -separator.length);
  return rest;
}

function match(line: string, { separator, current, old }: Layout, isOld: boolean): StatRow | undefined {
  if (!line.includes(separator)) return undefined;
  const groups = (isOld ? old.exec(withoutEmptyEnd(line, separator)) : current.exec(line))?.groups;
  if (groups === undefined) return undefined;
  const [event, cgroup] = splitCgroup(groups.names, separator);
  // A row that was cut short after its event is not an old one.
  if (isOld && (/^\d/.test(cgroup) || /\s/.test(event))) return undefined;
  return rowOf(groups, {
    value: parseValue(groups.value),
    isRounded: hasLostDigits(groups.value),
    unit: groups.unit ?? "",
    event,
    cgroup,
    runningPercent: isOld ? 100 : plainNumber(groups.running),
    runTimeNs: isOld || hasLostDigits(groups.runTime) ? undefined : Number(parseValue(groups.runTime)),
    isCertain: !isOld || /\d{9}$/.test(groups.time ?? ""),
  });
}

/** A spreadsheet may have added quotes; perf never does. They tell a decimal comma from a separator. */
function unquoted(text: string): string {
  if (!text.includes('"')) return text;
  return text
    .replace(/^"(\d+),(\d+)"(?=,"?[\dCSN<])|"(\d+),(\d+[Ee][+-]?\d+)"/g, "$1$3.$2$4")
    .replaceAll('"', "");
}

/** Reads rows of `perf stat -x`, and learns their separator as it goes. */
export function csvRowParser(): RowParser {
  const layouts = USUAL_SEPARATORS.map(layoutFor);
  const firstMatch = (line: string, isOld: boolean): StatRow | undefined => {
    for (const layout of layouts) {
      const row = match(line, layout, isOld);
      if (row !== undefined) return row;
    }
    return undefined;
  };
  const learn = (line: string): StatRow | undefined => {
    const separator = AROUND_RUN_TIME.exec(line)?.[1];
    if (separator === undefined || layouts.length >= MAX_SEPARATORS) return undefined;
    const layout = layoutFor(separator);
    const row = match(line, layout, false);
    if (row !== undefined) layouts.unshift(layout);
    return row;
  };
  return (text) => {
    const line = unquoted(text);
    return firstMatch(line, false) ?? learn(line) ?? firstMatch(line, true);
  };
}
