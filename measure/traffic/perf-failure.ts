import { readSystemFile } from "../../host/machine/system-file.js";

const PARANOID = "/proc/sys/kernel/perf_event_paranoid";

/** Why `perf_event_open` gave this errno. */
export function perfFailureOf(code: string): string {
  if (code === "EACCES" || code === "EPERM") {
    const level = Number(readSystemFile(PARANOID));
    return level > 2
      ? `perf is not permitted while ${PARANOID} is ${level}; run as root, or set it to 2`
      : "perf is not permitted, as in many containers, or for a set-user-ID program";
  }
  if (code === "ENOSYS") return "this kernel has no perf events";
  return ["ENOENT", "EOPNOTSUPP", "ENODEV"].includes(code)
    ? "this machine has no such event"
    : `perf_event_open failed with ${code}`;
}

/** Keeps why threads could not be measured. One that has just ended is no news. */
export class PerfFailures {
  readonly #causes = new Set<string>();

  add(code: string): void {
    if (code !== "ESRCH") this.#causes.add(perfFailureOf(code));
  }

  notes(): string[] {
    return [...this.#causes].map((cause) => `Some threads were not measured: ${cause}.`);
  }
}
