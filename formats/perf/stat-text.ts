// [time] [place [CPUs] | thread] value [unit] event [cgroup] [# metric] [( +- variance )] [(running)]
import { DIGIT_MARK, hasLostDigits, parseValue, plainNumber, SCIENTIFIC } from "./stat-number.js";
import { ABSENCE, CPU, CPU_GROUP, rowOf, type StatRow, THREAD, TIME } from "./stat-row.js";

const VALUE = String.raw`${ABSENCE}|${SCIENTIFIC}|-?\d+(?:${DIGIT_MARK}\d+)*`;
const PLACE = String.raw`(?<cpu>${CPU})|(?<group>${CPU_GROUP})(?:\s+(?<cpuCount>\d+))?|(?<thread>${THREAD})`;
// What stands before the time is a program's unfinished line.
const ROW = new RegExp(
  String.raw`^(?:(?:.*?[^\d.])??(?<time>${TIME}|(?<=^ *)\d{1,10},\d{9})\s)?\s*(?:(?:${PLACE})\s+)?` +
    String.raw`(?<value>${VALUE})(?<gap>\s+)(?<words>(?:[A-Za-z_%]|\d+[A-Za-z_])[^#]*)(?:#.*)?$`,
  "s",
);

/** Written `(12.34%)` today, and once `[12.34%]` and `(scaled from 12.34%)`. */
const RUNNING = /(?:\((?:scaled from )?|\[) *(\d+[.,\u066b]\d+) ?%[)\]]\s*$/;
const KNOWN_UNIT = /^(msec|[mun]s|joules|[kmg]i?b|bytes?)$/i;

function splitUnit(words: string[], gap: string): [unit: string, rest: string[]] {
  // A unit follows its value after one space; where there is none, perf pads.
  const isUnit =
    words.length > 1 && (KNOWN_UNIT.test(words[0]) || (gap === " " && /^[a-z%]+$/i.test(words[0])));
  return isUnit ? [words[0], words.slice(1)] : ["", words];
}

/** A row of perf's default output. */
export function parseTextRow(padded: string): StatRow | undefined {
  const line = padded.replace(/\s{8,}/g, "  ");
  const groups = ROW.exec(line)?.groups;
  if (groups === undefined) return undefined;
  const words = groups.words
    .split(/\s[(+]|\s\[ ?\d/, 1)[0]
    .trim()
    .split(/\s+/);
  const [unit, [name, ...rest]] = splitUnit(words, groups.gap);
  // --no-merge names the PMU in brackets.
  const event = rest[0]?.startsWith("[") ? `${name} ${rest.shift()}` : name;
  if (rest.length > 1 || unit === "seconds") return undefined;
  const running = RUNNING.exec(line.slice(-40));
  return rowOf(groups, {
    value: parseValue(groups.value),
    isRounded: hasLostDigits(groups.value),
    unit: groups.words.includes("(msec)") ? "msec" : unit,
    event,
    cgroup: rest[0] ?? "",
    runningPercent: running === null ? 100 : plainNumber(running[1]),
    isCertain: groups.time !== undefined,
  });
}
