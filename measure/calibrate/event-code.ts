import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { PERF_TYPE_RAW, type PerfEvent } from "../../model/contention/platforms.js";
import type { Counter } from "../choose-counters.js";
import { parseEventName } from "../event-name.js";
import { noSuchEvent, runPerf } from "../run-perf.js";

/** PERF_TYPE_HARDWARE, _SOFTWARE, _HW_CACHE and _RAW. Others may change from boot to boot. */
const STABLE_TYPES = [0, 1, 3, PERF_TYPE_RAW];

/** The first `perf_event_attr` that `perf stat -vv` printed. It leaves out the fields that are 0. */
export function parseEventCode(verbose: string): Omit<PerfEvent, "name"> | undefined {
  const attributes = [...verbose.matchAll(/^perf_event_attr:\n((?: .*\n)+)/gm)].map(([, fields]) => fields);
  // Later versions first probe the kernel with events of their own, which ask for no times.
  const fields = attributes.find((fields) => fields.includes("TOTAL_TIME_ENABLED"));
  if (fields === undefined) return undefined;
  const field = (name: string): bigint =>
    BigInt(new RegExp(`^ +${name} +(0x[0-9a-f]+|\\d+)`, "m").exec(fields)?.[1] ?? 0);
  const config1 = field(String.raw`\{ bp_addr, config1 \}`);
  return {
    type: Number(field("type")),
    config: `0x${field("config").toString(16)}`,
    ...(config1 === 0n ? {} : { config1: `0x${config1.toString(16)}` }),
  };
}

/** The counter as the kernel opens it. For an event that the user named, perf is asked for its code. */
export async function perfEventOf({ known, spelling }: Counter): Promise<PerfEvent> {
  if (known !== undefined) return known;
  const label = printable(spelling);
  if (parseEventName(spelling).modifiers !== "")
    throw new InputError(
      `${label}: a platform's events count user and kernel time alike; leave out the modifier`,
    );
  const { stderr } = await runPerf(["stat", "-vv", "-e", spelling, "--", "true"]);
  const code = parseEventCode(stderr);
  if (code === undefined)
    throw (
      noSuchEvent(spelling, stderr) ??
      new InconclusiveError(`${label}: perf stat -vv did not show the event's code`)
    );
  if (STABLE_TYPES.includes(code.type)) return { name: spelling, ...code, standIn: true };
  throw new InputError(
    `${label}: its number may change at the next boot, so a platform cannot hold it; ` +
      "use an event of the CPU's cores, or a software one",
  );
}
