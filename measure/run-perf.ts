// Running perf, and saying why it would not run.

import { readSystemFile } from "../host/machine/system-file.js";
import { findTool, lastLines, type RunResult, run } from "../host/run.js";
import { InconclusiveError, InputError } from "../model/basics/errors.js";
import { printable } from "../model/basics/safe-text.js";

const INSTALL = "apt-get install linux-perf (on Ubuntu, linux-tools-$(uname -r))";

/** A user's ~/.perfconfig could add call chains, or change what perf prints. */
export const PERF_ENV = { LC_ALL: "C", PERF_CONFIG: "/dev/null", PERF_PAGER: "cat" } as const;

export function runPerf(args: readonly string[], cwd?: string): Promise<RunResult> {
  if (findTool("perf") === undefined) throw new InconclusiveError(`perf is not installed; run ${INSTALL}`);
  return run("perf", args, { env: PERF_ENV, cwd });
}

/** perf gives the cause first, and then pages of advice. */
function quoted(stderr: string): string {
  const lines = stderr
    .split(/^\s*Usage:/m)[0]
    .split("\n")
    .filter((line) => line.trim() !== "");
  return `. perf said:${lines
    .slice(0, 4)
    .map((line) => `\n  ${printable(line.replaceAll("\t", " "))}`)
    .join("")}`;
}

/** The cause and the remedy, from what perf printed when it failed. */
export function perfFailure(stderr: string): InconclusiveError {
  if (/perf_event_paranoid|permission|not permitted/i.test(stderr)) {
    const paranoid = readSystemFile("/proc/sys/kernel/perf_event_paranoid") ?? "unknown";
    const remedy = /trace events/.test(stderr)
      ? "run as root, since a tracepoint needs access to /sys/kernel/tracing"
      : "run as root, or run: sudo sysctl kernel.perf_event_paranoid=0. " +
        "A container needs CAP_PERFMON as well";
    return new InconclusiveError(
      `no permission to count events on every CPU (kernel.perf_event_paranoid is ${paranoid}); ${remedy}${quoted(stderr)}`,
    );
  }
  // Ubuntu's perf, and Debian's until version 12, is a script that looks for the running kernel's own.
  if (/perf\S*:? not found/.test(stderr))
    return new InconclusiveError(
      `perf is not installed for the running kernel; run ${INSTALL}${quoted(stderr)}`,
    );
  return new InconclusiveError(`perf failed:\n${lastLines(stderr.split(/^\s*Usage:/m)[0], 15)}`);
}

export function noSuchEvent(label: string, stderr: string): InputError | undefined {
  if (!/event syntax error|unknown tracepoint|unable to find/i.test(stderr) || /permission/i.test(stderr))
    return undefined;
  return new InputError(
    `${printable(label)}: perf knows no such event on this machine; perf list shows those that it has${quoted(stderr)}`,
  );
}

/** `perf record` silently puts a timer in place of a missing `cycles`, so `perf stat` tries first. */
export async function checkCountable(spelling: string, label: string): Promise<void> {
  const { code, stderr } = await runPerf(["stat", "--all-cpus", "-x", ";", "-e", spelling, "--", "true"]);
  const rows = stderr.split("\n").filter((line) => /^(\d|<not)[^;]*;/.test(line));
  const isUnsupported =
    code === 0
      ? rows.every((row) => row.startsWith("<not supported>"))
      : /not supported|no supported events/i.test(stderr);
  if (isUnsupported) {
    throw new InconclusiveError(
      `${printable(label)}: this machine does not support the event; ` +
        "a virtual machine often has no hardware counters. To try mlb without them, " +
        `pass --traffic-event page-faults --full-event context-switches${code === 0 ? "" : quoted(stderr)}`,
    );
  }
  if (code !== 0) throw noSuchEvent(label, stderr) ?? perfFailure(stderr);
}
