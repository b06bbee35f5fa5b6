import { identifyCpu } from "../../formats/platform/detect.js";
import { TraceWriter } from "../../formats/trace/write.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { printable, shown } from "../../model/basics/safe-text.js";
import { PLATFORMS, type Platform } from "../../model/contention/platforms.js";
import { DEFAULT_INTERVAL_MS, type Settings } from "../../model/records/params.js";
import { policyOf } from "../../model/schema/schema.js";
import {
  type CounterRequest,
  type Counters,
  chooseCounters,
  describeCounters,
  namedCounters,
} from "../choose-counters.js";
import { labelOf, overlapWarnings, parseEventName, type WantedEvent } from "../event-name.js";
import { formerEventsOf, wantedNowOrFormerly } from "../former-events.js";
import { checkCountable } from "../run-perf.js";
import { isInLines, labelWithUnits, trafficUnits } from "../traffic-unit.js";
import type { WantedCounters } from "./event-roles.js";
import { headerParams } from "./header-params.js";
import { importScript, type TraceParts } from "./import.js";
import { recordLive, type Timing } from "./live.js";
import type { Recording } from "./output.js";

export interface PerfRecordRequest extends CounterRequest {
  readonly out: string;
  /** Saved `perf script` output, in place of this machine. */
  readonly from?: string;
  readonly intervalSeconds?: number;
  readonly durationSeconds?: number;
  readonly signal?: AbortSignal;
  /** Its defaults go into the header. Default: the shipped core. */
  readonly core?: Core;
  /** What the header holds in place of those defaults. */
  readonly params?: Settings;
  tell(message: string): void;
}

function timingOf({
  intervalSeconds = DEFAULT_INTERVAL_MS / 1000,
  durationSeconds = Infinity,
}: PerfRecordRequest): Timing {
  return { intervalNs: Math.round(intervalSeconds * 1e9), limitNs: Math.round(durationSeconds * 1e9) };
}

async function writeTrace(
  { out, tell, core, params: settings = {} }: PerfRecordRequest,
  platform: Platform | undefined,
  { units }: WantedCounters,
  origin: string,
  fill: (trace: TraceParts) => Promise<Recording>,
): Promise<Recording> {
  const { params, note: constants, isBorrowed } = headerParams(platform, settings, schemaOf(core));
  const writer = new TraceWriter(out, core);
  try {
    const header = (note: string): void =>
      writer.header({ source: "perf", note: `${note}; ${constants}`, params });
    header(origin);
    const recording = await fill({
      interval: (interval) => writer.interval(interval),
      nextPart: (source) => header(`the lines that begin ${shown(source)}, ${origin}`),
    });
    writer.commit();
    if (isBorrowed) tell(`warning: ${constants}`);
    return { ...recording, warnings: [...units.warnings, ...recording.warnings] };
  } finally {
    writer.discard();
  }
}

/** A buffer-full event that nobody named and the policy does not need is left out if it cannot be counted. */
async function countableCounters(request: PerfRecordRequest): Promise<Counters> {
  const counters = chooseCounters(request);
  for (const { spelling, label } of counters.traffic) await checkCountable(spelling, label);
  for (const { spelling, label, known } of counters.full) {
    try {
      await checkCountable(spelling, label);
    } catch (error) {
      if (known === undefined || !request.isFullOptional || !(error instanceof InconclusiveError))
        throw error;
      request.tell(`warning: ${printable(label)} cannot be counted here, and is left out`);
      return { ...counters, full: [] };
    }
  }
  return counters;
}

async function fromThisMachine(request: PerfRecordRequest): Promise<Recording> {
  const countable = await countableCounters(request);
  const counters = { ...countable, units: trafficUnits(countable.traffic, countable) };
  const all = [...counters.traffic, ...counters.full];
  // A CPU's constants go with its own events, and not with those that the user chose.
  const hasOwnEvents = all.every(({ known }) => known !== undefined);
  const platform = hasOwnEvents ? counters.platform : request.platform;
  const scaled = isInLines(counters.units)
    ? ""
    : `; in lines from ${printable(labelWithUnits(counters.traffic, counters.units))}`;
  const events = describeCounters(counters) + scaled;
  const until = request.durationSeconds === undefined ? "until Ctrl-C" : `for ${request.durationSeconds} s`;
  const onStart = (): void => request.tell(`Recording with perf ${until}: ${events}`);
  return writeTrace(request, platform, counters, `${identifyCpu().brand}; ${events}`, (trace) =>
    recordLive(counters, trace, { ...timingOf(request), signal: request.signal, onStart }),
  );
}

/** The file may come from any machine, so this one's CPU says nothing about it. */
function savedCounters(
  request: CounterRequest,
  key: "trafficEvent" | "fullEvent",
  flag: string,
): WantedEvent[] {
  const named = namedCounters(flag, request[key]);
  if (named.length > 0) return named;
  if (request.platform !== undefined) return [wantedNowOrFormerly(request.platform[key])];
  const events = PLATFORMS.flatMap((platform) => [platform[key], ...formerEventsOf(platform[key])]);
  return [{ label: "any platform's event", names: events.map(({ name }) => parseEventName(name)) }];
}

function fromSavedScript(request: PerfRecordRequest, path: string): Promise<Recording> {
  const traffic = savedCounters(request, "trafficEvent", "--traffic-event");
  const full = savedCounters(request, "fullEvent", "--full-event");
  const isFullOptional = request.isFullOptional && request.fullEvent === undefined;
  const { platform } = request;
  const counters = { traffic, full, platform, units: trafficUnits(traffic, request), isFullOptional };
  const origin =
    `from perf script, without affinities; traffic is ${labelWithUnits(traffic, counters.units)}, ` +
    `buffer full is ${labelOf(full)}${isFullOptional ? ", if it was counted" : ""}`;
  return writeTrace(request, platform, counters, origin, (trace) =>
    importScript(path, counters, trace, timingOf(request)),
  );
}

/** Writes a trace of an unpatched kernel. */
export async function recordWithPerf(given: PerfRecordRequest): Promise<Recording> {
  const request = {
    ...given,
    isFullOptional: !policyOf(schemaOf(given.core), given.params ?? {}).needsLevel,
  };
  for (const warning of [request.trafficEvent, request.fullEvent].flatMap(overlapWarnings))
    request.tell(`warning: ${warning}`);
  return request.from === undefined ? fromThisMachine(request) : fromSavedScript(request, request.from);
}
