import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { mlb } from "../support/cli.js";
import { scratchFile } from "../support/scratch.js";
import { readTraceFile, SOFTWARE_EVENTS } from "./support.js";

/** One sample as perf script prints it. The machine has been up for longer than 2^53 ns. */
export function sample(
  comm: string,
  tid: number,
  cpu: number,
  seconds: number,
  faults = 0,
  leader = "sched:sched_switch",
) {
  const start = `${comm.padStart(16)} ${String(tid).padStart(5)} [00${cpu}] ${(10_000_000 + seconds).toFixed(6)}:`;
  const line = (period: number, event: string) =>
    `${start} ${String(period).padStart(10)} ${event.padStart(18)}: \n`;
  return (
    line(1, leader) +
    (faults ? line(faults, "page-faults") : "") +
    (leader === "cpu-clock" ? "" : line(1, "context-switches"))
  );
}

export const START = sample("swapper", 0, 0, 0);

export async function imported(text: string, ...flags: string[]) {
  const from = scratchFile("script.txt", text);
  const out = join(dirname(from), "trace.jsonl");
  const result = await mlb(
    "record",
    "--from",
    from,
    "--out",
    out,
    "--interval",
    "1",
    ...(flags.includes("--traffic-event") ? [] : SOFTWARE_EVENTS),
    ...flags,
  );
  return { ...result, out, ...(existsSync(out) ? readTraceFile(out) : {}) };
}
