import { InputError } from "../../model/basics/errors.js";
import { partsOf } from "../../model/contention/events.js";
import { PLATFORMS, type Platform } from "../../model/contention/platforms.js";
import {
  type EventFlag,
  labelOf,
  namesIn,
  type WantedEvent,
  wantedByName,
  wantedFromPlatform,
  withoutOverlap,
} from "../event-name.js";
import { formerEventsOf } from "../former-events.js";
import type { EventIndex } from "../stat/event-index.js";

export type Role = "traffic" | "bufferFull" | "llcMisses" | "llcReferences" | "stallCycles" | "cycles";

export interface EventRequest {
  readonly platform?: Platform;
  readonly trafficEvent?: EventFlag;
  readonly fullEvent?: EventFlag;
  readonly stallEvent?: string;
}

export interface Choice {
  /** The events that add up to the role. Empty when the file has none. */
  readonly sum: readonly WantedEvent[];
  /** Whether the user named it, so that nothing else will do. */
  readonly isNamed?: boolean;
  readonly isStandIn?: boolean;
  /** What to count, when the file lacks it. */
  readonly lack: string;
}

const ANY_FULL_EVENT = "a buffer-full event such as OFFCORE_REQUESTS_BUFFER.SQ_FULL";

/** Misses and the references that they are a share of. */
const CACHE_PAIRS = [
  ["cache-misses", "cache-references"],
  ["longest_lat_cache.miss", "longest_lat_cache.reference"],
  ["LLC-load-misses", "LLC-loads"],
  ["ll_cache_miss_rd", "ll_cache_rd"],
].map((pair) => pair.map(wantedByName));

const STALLS = [
  "stalled-cycles-backend",
  "cycle_activity.stalls_total",
  "uops_executed.stall_cycles",
  "resource_stalls.any",
  "stall_backend",
].map(wantedByName);

const CYCLES = ["cycles", "cpu_clk_unhalted.thread", "cpu_clk_unhalted.thread_p", "cpu_cycles"].map(
  wantedByName,
);

function named(flag: string, names: EventFlag | undefined, index: EventIndex): Choice | undefined {
  const events = namesIn(names).map(wantedByName);
  if (events.length === 0) return undefined;
  const absent = events.find((event) => !index.has(event));
  if (absent === undefined) return { sum: withoutOverlap(events), isNamed: true, lack: labelOf(events) };
  throw new InputError(
    `${index.fileName}: ${flag} ${absent.label}: the file has no such event; it has ${index.describe()}`,
  );
}

/** A code means something else on each CPU, so without a platform only names are recognised. */
function ofPlatform(
  key: "trafficEvent" | "fullEvent",
  platform: Platform | undefined,
  index: EventIndex,
): Choice | undefined {
  const events = (platform === undefined ? PLATFORMS : [platform]).map((each) => each[key]);
  for (const known of [...events, ...events.flatMap(formerEventsOf)]) {
    const whole = platform === undefined ? wantedByName(known.name) : wantedFromPlatform(known);
    // perf has no name for a counter that joins several masks, but may have counted each apart.
    const sum = [[whole], partsOf(known).map(wantedByName)].find((terms) =>
      terms.every((term) => index.has(term)),
    );
    if (sum !== undefined) return { sum, isStandIn: known.standIn, lack: known.name };
  }
  return undefined;
}

/** Which of the file's events plays each part in Equations 1 to 3. */
export function chooseEvents(request: EventRequest, index: EventIndex): Record<Role, Choice> {
  const { platform } = request;
  const first = (events: readonly WantedEvent[]): WantedEvent[] =>
    events.filter((event) => index.has(event)).slice(0, 1);
  const [misses, references] =
    CACHE_PAIRS.find((pair) => pair.every((event) => index.has(event))) ?? CACHE_PAIRS[0];
  return {
    traffic: named("--traffic-event", request.trafficEvent, index) ??
      ofPlatform("trafficEvent", platform, index) ?? {
        sum: first(CACHE_PAIRS.map(([event]) => event)),
        isStandIn: true,
        lack:
          `${platform?.trafficEvent.name ?? "a traffic event such as cache-misses"} (or name one with ` +
          "--traffic-event)",
      },
    bufferFull: named("--full-event", request.fullEvent, index) ??
      ofPlatform("fullEvent", platform, index) ?? {
        sum: [],
        lack: `${platform?.fullEvent.name ?? ANY_FULL_EVENT} (or name one with --full-event)`,
      },
    llcMisses: { sum: first([misses]), lack: misses.label },
    llcReferences: { sum: first([references]), lack: references.label },
    stallCycles: named("--stall-event", request.stallEvent, index) ?? {
      sum: first(STALLS),
      lack: `${STALLS[0].label} (or name one with --stall-event)`,
    },
    cycles: { sum: first(CYCLES), lack: CYCLES[0].label },
  };
}

/** Finds a mention of any event that could be chosen for Equation 1. */
export function mentionOf({ platform, trafficEvent, fullEvent }: EventRequest): RegExp {
  const platforms = platform === undefined ? PLATFORMS : [platform];
  const names = [
    ...(trafficEvent === undefined
      ? ["cache-misses", ...platforms.flatMap((each) => partsOf(each.trafficEvent))]
      : namesIn(trafficEvent)),
    ...(fullEvent === undefined ? platforms.map((each) => each.fullEvent.name) : namesIn(fullEvent)),
  ];
  const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`(?<![\\w-])(?:${escaped.join("|")})(?![\\w-])`, "i");
}
