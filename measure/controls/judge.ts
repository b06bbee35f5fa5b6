import type { Core } from "../../model/balancer/shipped-core.js";
import { printable } from "../../model/basics/safe-text.js";
import { omissionsOf } from "../../model/contention/events.js";
import type { Counters } from "../choose-counters.js";
import { labelOf } from "../event-name.js";
import { LEAST, LOADS, type Load, type LoadName, STRAY_SHARE } from "./loads.js";
import type { Reading, Readings } from "./measure.js";
import { verdictOnResident } from "./resident.js";

/** `unseen` is too low for a reason that the event's description gives. An `evicted` load did not stay in its cache. */
export type LoadVerdict = "ok" | "unseen" | "evicted" | "too low" | "too high" | "never counts";
export type LevelVerdict = "ok" | "rises" | "never counts" | "unknown";

export interface JudgedLoad extends Reading {
  readonly load: LoadName;
  readonly verdict: LoadVerdict;
}

export interface JudgedLevel {
  readonly verdict: LevelVerdict;
  /** Of the streaming reads, and of them with the cache-resident loop on a second core. */
  readonly alonePpm?: number;
  readonly withCachedPpm?: number;
}

export interface Judgement {
  readonly result: "passed" | "failed" | "inconclusive";
  readonly loads: readonly JudgedLoad[];
  readonly level: JudgedLevel;
  /** A sentence for each verdict on the traffic that is not `ok`. */
  readonly trafficFindings: readonly string[];
  readonly levelFinding?: string;
}

const PASSING: readonly LoadVerdict[] = ["ok", "unseen", "evicted"];

/** A rise counts when it is above both. The second is a tenth of the least that the paper measured for one stream. */
const RISE = { share: 0.1, ppm: 10_000 };

function isExcused({ excusedBy }: Load, { traffic }: Counters): boolean {
  return excusedBy !== undefined && traffic.every(({ label }) => omissionsOf(label).includes(excusedBy));
}

function verdictOn(load: Load, readings: Readings, counters: Counters): LoadVerdict {
  if (Object.values(readings).every(({ traffic }) => traffic === 0)) return "never counts";
  const { read } = readings;
  const { traffic, expected, residency } = readings[load.name];
  if (residency !== undefined) {
    const countsForALine = Math.max(LEAST, read.traffic / read.expected);
    return verdictOnResident(traffic / countsForALine, residency);
  }
  if (traffic > (expected === 0 ? STRAY_SHARE * read.expected : load.most * expected)) return "too high";
  if (traffic >= LEAST * expected) return "ok";
  return isExcused(load, counters) ? "unseen" : "too low";
}

function findingOn(
  { name, title, level, excusedBy }: Load,
  verdict: LoadVerdict,
  counters: Counters,
): string | undefined {
  const event = printable(labelOf(counters.traffic));
  const blind = name === "read" ? ", so MLB would be blind to streams" : "";
  return {
    ok: undefined,
    unseen: `${event} is known to leave out ${excusedBy}, so MLB underrates a task of ${title}`,
    evicted: `the ${title} ran nearly as slowly as from memory, and so cannot show whether ${event} counts hits there`,
    "too low": `${event} misses most of the traffic of the ${title}${blind}`,
    "too high": level
      ? `${event} counts hits in L${level}, so MLB would take a task that stays in the cache for a memory-hungry one`
      : `${event} counts more than the memory traffic of the ${title}`,
    "never counts": `${event} opens but never counts, so MLB cannot work with it`,
  }[verdict];
}

/** The level is a ratio of a domain's sums, so the two loads' counts add up, each for the same time. */
function judgeLevel(readings: Readings, core: Core): JudgedLevel {
  if (Object.values(readings).every(({ bufferFull }) => bufferFull === 0)) return { verdict: "never counts" };
  const { read, cached } = readings;
  if (read.traffic === 0) return { verdict: "unknown" };
  const both = (key: "bufferFull" | "traffic"): number =>
    read[key] + Math.round((cached[key] * read.cpuNs) / cached.cpuNs);
  const alonePpm = core.contentionLevel(read.bufferFull, read.traffic);
  const withCachedPpm = core.contentionLevel(both("bufferFull"), both("traffic"));
  const rises = withCachedPpm - alonePpm > Math.max(RISE.share * alonePpm, RISE.ppm);
  return { verdict: rises ? "rises" : "ok", alonePpm, withCachedPpm };
}

function findingOnLevel({ verdict }: JudgedLevel, { full }: Counters): string | undefined {
  const event = printable(labelOf(full));
  return {
    ok: undefined,
    rises:
      `the level rises on cache-resident work, so ${event} does not measure contention for memory; ` +
      "a policy that goes by the level would be misled, but not one that works from traffic alone",
    "never counts": `${event} opens but never counts: it does not work here, or one core cannot fill the buffer`,
    unknown: "the streaming reads had no traffic, and so no level",
  }[verdict];
}

export function judge(readings: Readings, counters: Counters, core: Core): Judgement {
  const loads = LOADS.map((load) => ({
    load: load.name,
    ...readings[load.name],
    verdict: verdictOn(load, readings, counters),
  }));
  const level = judgeLevel(readings, core);
  const hasFailed = level.verdict === "rises" || loads.some(({ verdict }) => !PASSING.includes(verdict));
  const findings = LOADS.flatMap((load, at) => findingOn(load, loads[at].verdict, counters) ?? []);
  return {
    result: hasFailed ? "failed" : level.verdict === "ok" ? "passed" : "inconclusive",
    loads,
    level,
    trafficFindings: [...new Set(findings)],
    levelFinding: findingOnLevel(level, counters),
  };
}
