// Traffic is kept in cache lines. This file says how many bytes one count of an event stands for.
import { InputError } from "../model/basics/errors.js";
import { printable } from "../model/basics/safe-text.js";
import { partsOf } from "../model/contention/events.js";
import { PLATFORMS, type Platform } from "../model/contention/platforms.js";
import { isWanted, labelOf, type WantedEvent, wantedByName, wantedFromPlatform } from "./event-name.js";
import { formerEventsOf } from "./former-events.js";

export const CACHE_LINE_BYTES = 64;

/** What `--traffic-bytes` gave, by event. A bare number is under the empty name. */
export type TrafficBytes = Readonly<Record<string, number>>;

export interface UnitRequest {
  readonly platform?: Platform;
  readonly trafficBytes?: TrafficBytes;
}

export interface TrafficUnits {
  /** For the events that perf printed as plain counts. */
  readonly bytes: ReadonlyMap<WantedEvent, number>;
  readonly warnings: readonly string[];
}

/** The first that fits a name decides. The sizes are from perf's pmu-events, and NVIDIA's guide to Grace. */
const BY_NAME: readonly [name: RegExp, bytes: number | undefined][] = [
  // These count words, or requests of some size, whatever their names suggest.
  [/^unc_iio_payload_bytes|(?:^|[._-])\d+[._-]bytes/, undefined],
  [/(?:^|[._-])(?:bytes|byte_num)(?![a-z])/, 1],
  [/(?:^|[._])(?:rd|wr)_(?:\w+_)?32b$/, 32],
  [/(?:^|[._])(?:rd|wr)_(?:\w+_)?64b$/, 64],
  [/(?:^|[._])(?:rd|wr)_(?:\w+_)?128b$/, 128],
  [/^(?:cmem|gmem|remote_socket)_rd_data$/, 32],
  [/^(?:local|remote)_socket_inf\d_inbound_data_beats_ccm\d+$/, 32],
  [/^(?:local|remote)_socket_inf\d_outbound_data_beats_ccm\d+$/, 64],
  [/^(?:local|remote)_processor_(?:read|write)_data_beats_cs\d+$/, 64],
  [/^(?:cas_count_(?:read|write)|unc_m_cas_count\w*\.\w+|umc_cas_cmd\.\w+|hif_(?:rd|wr|rmw))$/, 64],
  [/^(?:cache-(?:misses|references)|(?:llc|node)-[a-z-]+|l1-dcache-\w+-misses)$/, CACHE_LINE_BYTES],
  [/^(?:longest_lat_cache|ocr|offcore_response|offcore_requests|l2_lines_in)\./, CACHE_LINE_BYTES],
  [/^(?:ls_\w*fills_from_sys|l2_fill_rsp_src)\./, CACHE_LINE_BYTES],
  [/^(?:ll_cache_miss(?:_rd)?|l[123]d_cache_(?:refill|wb))$/, CACHE_LINE_BYTES],
];

const BUILT_IN = PLATFORMS.flatMap(({ trafficEvent }) => [trafficEvent, ...formerEventsOf(trafficEvent)])
  .flatMap((event) => [event.name, ...partsOf(event)])
  .map(wantedByName);

function overlaps(one: WantedEvent, other: WantedEvent): boolean {
  return one.names.some((name) => isWanted(other, name)) || other.names.some((name) => isWanted(one, name));
}

/** A code means something only on its own platform. */
function isOfPlatform(event: WantedEvent, platform: Platform | undefined): boolean {
  if (platform === undefined) return false;
  const { trafficEvent } = platform;
  return [trafficEvent, ...formerEventsOf(trafficEvent)].some((own) =>
    overlaps(event, wantedFromPlatform(own)),
  );
}

function knownBytes(event: WantedEvent, platform: Platform | undefined): number | undefined {
  // A filter's terms follow the name.
  const named = BY_NAME.find(([name]) => event.names.some(({ base }) => name.test(base.split(",")[0])));
  if (named !== undefined) return named[1];
  const own = isOfPlatform(event, platform) ? platform?.trafficEvent : undefined;
  // Calibration takes any event as a stand-in, without learning its unit.
  if (own !== undefined && !own.standIn) return CACHE_LINE_BYTES;
  const spelt = own === undefined ? event : wantedByName(own.name);
  return BUILT_IN.some((builtIn) => overlaps(spelt, builtIn)) ? CACHE_LINE_BYTES : undefined;
}

function givenBytes(sum: readonly WantedEvent[], given: TrafficBytes): Map<WantedEvent, number> {
  const entries = Object.entries(given).filter(([name]) => name !== "");
  return new Map(
    entries.flatMap(([name, bytes]) => {
      const events = sum.filter((event) => overlaps(event, wantedByName(name)));
      if (events.length > 0) return events.map((event) => [event, bytes] as const);
      throw new InputError(
        printable(`--traffic-bytes ${name}=${bytes}: traffic is ${labelOf(sum)}, and not ${name}`),
      );
    }),
  );
}

/**
 * perf's own unit comes first, then `--traffic-bytes`, then what is known of the event. A bare number is
 * for the events of unknown unit, or else for all, if they have one unit.
 */
export function trafficUnits(
  sum: readonly WantedEvent[],
  { platform, trafficBytes = {} }: UnitRequest,
  isInBytes: (event: WantedEvent) => boolean = () => false,
): TrafficUnits {
  const [given, bare] = [givenBytes(sum, trafficBytes), trafficBytes[""] as number | undefined];
  const counted = sum.filter((event) => !isInBytes(event));
  const rest = counted.filter((event) => !given.has(event));
  const known = new Map(rest.map((event) => [event, knownBytes(event, platform)]));
  const unknown = rest.filter((event) => known.get(event) === undefined);
  const takeBare = bare === undefined ? [] : new Set(known.values()).size === 1 ? rest : unknown;
  const bytesOf = (event: WantedEvent): number =>
    given.get(event) ?? (takeBare.includes(event) ? bare : known.get(event)) ?? CACHE_LINE_BYTES;

  const flagFor = ({ label }: WantedEvent): string => `--traffic-bytes ${sum.length > 1 ? `${label}=` : ""}N`;
  const warnings = [
    ...(bare === undefined ? unknown : []).map(
      (event) =>
        `the unit of ${event.label} is unknown, so each count is taken as a cache line of ` +
        `${CACHE_LINE_BYTES} bytes; ${flagFor(event)} gives the bytes of a count`,
    ),
    ...sum
      .filter((event) => isInBytes(event) && (given.has(event) || (bare !== undefined && rest.length === 0)))
      .map(({ label }) => `--traffic-bytes does not apply to ${label}, which perf has printed with its unit`),
    ...(bare !== undefined && takeBare.length === 0 && counted.length > 0
      ? [`--traffic-bytes ${bare} is not used: each event has its own unit; EVENT=${bare} sets that of one`]
      : []),
    ...counted
      .filter((event) => platform?.constants && isOfPlatform(event, platform))
      .filter((event) => bytesOf(event) !== CACHE_LINE_BYTES)
      .map(
        ({ label }) =>
          `the constants of ${platform?.name} take each count of ${label} for a cache line, ` +
          "so Equation 4 does not hold for this unit",
      ),
  ];
  return {
    bytes: new Map(counted.map((event) => [event, bytesOf(event)])),
    warnings: warnings.map(printable),
  };
}

export function linesPerCount({ bytes }: TrafficUnits, event: WantedEvent): number {
  return (bytes.get(event) ?? CACHE_LINE_BYTES) / CACHE_LINE_BYTES;
}

export function isInLines({ bytes }: TrafficUnits): boolean {
  return [...bytes.values()].every((each) => each === CACHE_LINE_BYTES);
}

/** Such as `a + b (32 bytes a count)`. */
export function labelWithUnits(sum: readonly WantedEvent[], { bytes }: TrafficUnits): string {
  const describe = (event: WantedEvent): string => {
    const each = bytes.get(event) ?? CACHE_LINE_BYTES;
    return each === CACHE_LINE_BYTES ? "" : ` (${each} ${each === 1 ? "byte" : "bytes"} a count)`;
  };
  return sum.map((event) => event.label + describe(event)).join(" + ");
}
