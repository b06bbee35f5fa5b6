// `perf stat -j` does not always print JSON: numbers follow the locale (100,00), thread names are
// not escaped, and some versions drop a comma or a brace. So each field is picked out by its key.
import { hasLostDigits, parseValue, plainNumber, SCIENTIFIC } from "./stat-number.js";
import { ABSENCE, rowOf, type StatRow } from "./stat-row.js";

const THREAD = /"thread"\s*:\s*"(.{0,400}?-\d+)"\s*(?=\}|,\s*"(?:counter-value|unit|variance)")/s;
const FIELD = /"([a-z-]+)"\s*:\s*(?:"((?:[^"\\]|\\.)*)"|(-?\d+(?:[.,\u066b]\d+)?(?:e[+-]?\d+)?))/gi;
const VALUE = new RegExp(String.raw`^(${ABSENCE}|${SCIENTIFIC}|-?\d+([.,\u066b]\d+)?)$`);
const GROUP_KEYS = ["core", "cache", "cluster", "die", "socket", "node"];

export function parseJsonRow(line: string): StatRow | undefined {
  const fields = new Map<string, string>();
  for (const [, key, text, number] of line.replace(THREAD, "").matchAll(FIELD))
    fields.set(key, text?.replaceAll("\\/", "/") ?? number);
  const [value, event, cpu] = [fields.get("counter-value"), fields.get("event"), fields.get("cpu")];
  if (value === undefined || !VALUE.test(value) || !event) return undefined;
  // perf prints "interval"; its manual says "timestamp".
  const time = fields.get("interval") ?? fields.get("timestamp");
  const where = {
    time,
    cpu: cpu === undefined ? undefined : `CPU${cpu}`,
    group: GROUP_KEYS.map((key) => fields.get(key)).find((group) => group !== undefined),
    cpuCount: fields.get("aggregate-number") ?? fields.get("counters"),
    thread: THREAD.exec(line)?.[1],
  };
  const row = rowOf(where, {
    value: value.startsWith("<") ? parseValue(value) : plainNumber(value),
    isRounded: hasLostDigits(value),
    unit: fields.get("unit") ?? "",
    event,
    cgroup: fields.get("cgroup") ?? "",
    runningPercent: plainNumber(fields.get("pcnt-running") ?? "100"),
    runTimeNs: plainNumber(fields.get("event-runtime") ?? "") || undefined,
    isCertain: true,
  });
  return Number.isFinite((row.time ?? 0) + (row.cpuCount ?? 0) + row.runningPercent) ? row : undefined;
}
