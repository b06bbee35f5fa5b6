// The patched kernel's files beside its record.

export const PARAMETERS = "/sys/module/sched_mlb/parameters";
export const STATUS = "/sys/kernel/debug/sched_mlb/status";

/** A `name: value` pair on each line. */
export function parseStatus(text: string): Record<string, string> {
  return Object.fromEntries(
    [...text.matchAll(/^([^:\n]+): ?(.*)$/gm)].map(([, name, value]) => [name, value]),
  );
}
