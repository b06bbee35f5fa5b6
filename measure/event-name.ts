// perf has many spellings for one event. This file says when two of them are the same.

import { printable } from "../model/basics/safe-text.js";
import { PERF_TYPE_RAW, type PerfEvent } from "../model/contention/platforms.js";

export interface EventName {
  /** Such as `cpu_core` or `uncore_imc_0`; empty when the name has none, or just `cpu`. */
  readonly pmu: string;
  /** In lower case. Every spelling of a raw code comes to the same text. */
  readonly base: string;
  /** Those that change what is counted, such as `u` and `k`, in order. */
  readonly modifiers: string;
}

/** An event to look for, under any of its spellings. */
export interface WantedEvent {
  readonly label: string;
  readonly names: readonly EventName[];
}

/** What a flag names: one event, or several that add up. */
export type EventFlag = string | readonly string[];

const ALIASES = new Map([
  ["cpu-cycles", "cycles"],
  ["cs", "context-switches"],
  ["faults", "page-faults"],
  ["migrations", "cpu-migrations"],
  ["branches", "branch-instructions"],
  ["idle-cycles-backend", "stalled-cycles-backend"],
  ["idle-cycles-frontend", "stalled-cycles-frontend"],
]);

/** AMD's event numbers have 12 bits, of which `config` holds the top four from bit 32. */
const eventBits = (event: bigint): bigint => (event & 0xffn) | ((event >> 8n) << 32n);

/** Where x86 puts each other term in `config`. */
const SHIFTS = new Map([
  ["config", 0n],
  ["umask", 8n],
  ["edge", 18n],
  ["any", 21n],
  ["inv", 23n],
  ["cmask", 24n],
]);

/** The PMU of one type of core, on a CPU that may have several. */
export const CORE_TYPE = /^(cpu_|armv\d|apple_)\w*$/;
const MODIFIED = /^(.+?)(?::|(?<=\/))([ukhIGHpPSDWebRX]+)$/;

function rawCode(base: string): string | undefined {
  let config = 0n;
  let config1 = 0n;
  for (const term of base.split(/[,/]/)) {
    const [key, value = "1"] = term.replace(/^r(?:0x)?([0-9a-f]+)$/, "config=0x$1").split("=");
    if (key === "" || key === "period" || key === "name") continue;
    if (!/^(0x[0-9a-f]{1,16}|\d{1,20})$/.test(value)) return undefined;
    const shift = SHIFTS.get(key);
    if (key === "event") config |= eventBits(BigInt(value));
    else if (shift !== undefined) config |= BigInt(value) << shift;
    else if (key === "config1" || key === "offcore_rsp") config1 = BigInt(value);
    else return undefined;
  }
  return `r${config.toString(16)}/${config1.toString(16)}`;
}

function splitPmu(name: string): [pmu: string, base: string] {
  const unmerged = /^(\S+) +\[(\w+)\]$/.exec(name);
  if (unmerged !== null) return [unmerged[2], unmerged[1]];
  const [, outer, inner] = /^([^/]+)\/(.*)\/$/.exec(name) ?? [];
  if (outer === undefined) return ["", name];
  // In page-faults/period=1/ and r1b7/config1=0x1/, the event stands where a PMU would.
  if (/^r[0-9a-f]+$/.test(outer)) return ["", name];
  if (/^((period|freq|call-graph)=[^,]*,?)*$/.test(inner)) return ["", outer];
  return [outer === "cpu" ? "" : outer, inner];
}

export function parseEventName(text: string): EventName {
  // A modifier stands last, or else inside the slashes: cpu_core/cycles:u/.
  const outside = text.trim().replace(/:([a-zA-Z]+)\/$/, "/$1");
  const [, unmodified = outside, letters = ""] = MODIFIED.exec(outside) ?? [];
  const [pmu, base] = splitPmu(unmodified.toLowerCase());
  return {
    pmu,
    base: ALIASES.get(base) ?? rawCode(base) ?? base,
    modifiers: [..."ukhIGH"].filter((letter) => letters.includes(letter)).join(""),
  };
}

/** `uncore_imc_0` is one of `imc`. */
function pmuFamily(pmu: string): string {
  return pmu.replace(/^uncore_/, "").replace(/_\d+$/, "");
}

function isSame(wanted: EventName, found: EventName): boolean {
  if (wanted.base !== found.base) return false;
  if (wanted.modifiers !== "" && wanted.modifiers !== found.modifiers) return false;
  // A bare name covers every PMU that has it, but a bare code means something only to the core.
  if (wanted.pmu === "") return !wanted.base.includes("/") || found.pmu === "" || CORE_TYPE.test(found.pmu);
  return wanted.pmu === found.pmu || wanted.pmu.replace(/^uncore_/, "") === pmuFamily(found.pmu);
}

export function isWanted(wanted: WantedEvent, found: EventName): boolean {
  return wanted.names.some((name) => isSame(name, found));
}

export function namesIn(flag: EventFlag | undefined): readonly string[] {
  return typeof flag === "string" ? [flag] : (flag ?? []);
}

/** The terms of a sum, without any that another covers, as `faults` does `page-faults` and `faults:u`. */
export function withoutOverlap<Event extends WantedEvent>(events: readonly Event[]): Event[] {
  const covers = (whole: Event, part: Event): boolean => part.names.some((name) => isWanted(whole, name));
  return events.filter(
    (event, at) =>
      !events.some((other, otherAt) => covers(other, event) && (otherAt < at || !covers(event, other))),
  );
}

/** Says which of the events that a flag names add nothing to its sum. */
export function overlapWarnings(flag: EventFlag | undefined): string[] {
  const events = [...new Set(namesIn(flag))].map(wantedByName);
  const kept = withoutOverlap(events);
  return events
    .filter((event) => !kept.includes(event))
    .map(({ label }) => printable(`${label} is within ${labelOf(kept)} already, and counts once`));
}

export function labelOf(sum: readonly WantedEvent[]): string {
  return sum.map(({ label }) => label).join(" + ");
}

/** The event as `perf -e` takes it. A raw event goes by its code, which any version of perf knows. */
export function perfSpelling({ name, type, config, config1 }: PerfEvent): string {
  if (type !== PERF_TYPE_RAW) return name;
  return `r${config.slice(2)}${config1 === undefined ? "" : `/config1=${config1}/`}`;
}

export function wantedByName(label: string): WantedEvent {
  return { label, names: [parseEventName(label)] };
}

export function wantedFromPlatform(event: PerfEvent): WantedEvent {
  // Later versions of perf's tables shorten OFFCORE_RESPONSE to OCR.
  const spellings = [event.name, event.name.replace(/^OFFCORE_RESPONSE\./, "OCR."), perfSpelling(event)];
  return { label: event.name, names: spellings.map(parseEventName) };
}
