// The events of each kind of CPU. Their codes are from Linux's tools/perf/pmu-events, and a test holds them to it.
// A hybrid CPU has none: the kernel gives the raw type to the P-cores' PMU alone, which refuses any other CPU.

/** A counter, as `struct perf_event_attr` names it. */
export interface PerfEvent {
  /** `A.B,C` is one counter with the masks of both `A.B` and `A.C`. */
  readonly name: string;
  /** `PERF_TYPE_*`: 4 for a raw event of the CPU. */
  readonly type: number;
  /** Hexadecimal, with `0x`, since 64 bits do not fit a number. */
  readonly config: string;
  readonly config1?: string;
  /** The CPU has no event for this quantity, and this is the nearest. */
  readonly standIn?: boolean;
  /** Of a buffer-full event: each thread counts for its whole core, so only a core's highest count is taken. */
  readonly perCore?: boolean;
}

/** Memory traffic that an event is known to leave out. */
export type Omission =
  "non-temporal writes" | "reads for ownership" | "prefetches" | "prefetches into L2" | "prefetches into L3";

export interface EventPair {
  readonly trafficEvent: PerfEvent;
  readonly fullEvent: PerfEvent;
}

export const PERF_TYPE_RAW = 4;

function raw(name: string, config: string, config1?: string): PerfEvent {
  return { name, type: PERF_TYPE_RAW, config, ...(config1 === undefined ? {} : { config1 }) };
}

function standIn(name: string, config: string): PerfEvent {
  return { ...raw(name, config), standIn: true };
}

const SQ_FULL: PerfEvent = { ...raw("OFFCORE_REQUESTS_BUFFER.SQ_FULL", "0x1b2"), perCore: true };
export const SANDY_BRIDGE: EventPair = {
  trafficEvent: raw("OFFCORE_RESPONSE.ALL_READS.LLC_MISS.DRAM", "0x1b7", "0x3004003f7"),
  fullEvent: SQ_FULL,
};
export const SANDY_BRIDGE_EP: EventPair = {
  trafficEvent: raw(
    "OFFCORE_RESPONSE.ALL_DEMAND_MLC_PREF_READS.LLC_MISS.ANY_RESPONSE",
    "0x1b7",
    "0x3fffc20077",
  ),
  fullEvent: SQ_FULL,
};
export const HASWELL_X: EventPair = {
  trafficEvent: raw("OFFCORE_RESPONSE.ALL_READS.LLC_MISS.ANY_RESPONSE", "0x1b7", "0x3fbfc007f7"),
  fullEvent: SQ_FULL,
};
export const SKYLAKE_X: EventPair = {
  trafficEvent: raw("OFFCORE_RESPONSE.ALL_DATA_RD.L3_MISS.ANY_SNOOP", "0x1b7", "0x3fbc000491"),
  fullEvent: SQ_FULL,
};

// The counter matches any of its requests with any of its responses. Each of these responses is a miss in L3.
const READS = "OCR.READS_TO_CORE.DRAM";
const READS_AND_STREAMS = `${READS},STREAMING_WR.L3_MISS,HWPF_L3.L3_MISS`;
export const ICE_LAKE_X: EventPair = {
  trafficEvent: raw(READS_AND_STREAMS, "0x1b7", "0x7bc002ff7"),
  fullEvent: raw("SQ_MISC.SQ_FULL", "0x4f4"),
};
// Granite Rapids takes these too. Its table lacks STREAMING_WR.L3_MISS and HWPF_L3.L3_MISS, though its driver takes their bits.
export const SAPPHIRE_RAPIDS: EventPair = {
  trafficEvent: raw(READS_AND_STREAMS, "0x12a", "0x7bc006ff7"),
  fullEvent: raw("XQ.FULL_CYCLES", "0x100012d"),
};

// Zen 2 to 4 list no event for L2's fills. Their l2_pf_miss_l2_l3 counts prefetches but no demand, and the kernel has
// one counter for traffic, which cannot add two events. So they count L1's fills.
export const ZEN_2: EventPair = {
  trafficEvent: standIn("ls_refills_from_sys.ls_mabresp_lcl_dram,ls_mabresp_rmt_dram", "0x4843"),
  fullEvent: { ...standIn("l2_latency.l2_cycles_waiting_on_fills", "0x162"), perCore: true },
};
export const ZEN_3: EventPair = {
  trafficEvent: raw("ls_any_fills_from_sys.mem_io_local,mem_io_remote", "0x4844"),
  fullEvent: standIn("ls_alloc_mab_count", "0x5f"),
};
export const ZEN_4: EventPair = {
  ...ZEN_3,
  trafficEvent: raw("ls_any_fills_from_sys.dram_io_all", "0x4844"),
};
// A line that L2 prefetched reaches L1 as a hit in L2, so only L2's own fills show that it came from memory.
// AMD's descriptions limit this event to no kind of request, and give it the same masks for DRAM as L1's fills.
export const ZEN_5: EventPair = {
  ...ZEN_3,
  trafficEvent: raw("l2_fill_rsp_src.dram_io_near,dram_io_far", "0x100004865"),
};
export const ZEN_6: EventPair = { ...ZEN_3, trafficEvent: raw("l2_fill_rsp_src.dram_io_all", "0x100004865") };

// With CPUECTLR.EXTLLC set, this counts reads that missed the system cache. Without it, it counts the refills of the
// core's or cluster's last cache, by Arm's manual of the Cortex-A76 and by pmu-events for the N2 and V2. For the N1
// and V1, pmu-events says only that it counts when the bit is set.
export const NEOVERSE: EventPair = {
  trafficEvent: raw("LL_CACHE_MISS_RD", "0x37"),
  fullEvent: standIn("STALL_BACKEND_MEM", "0x4005"),
};
export const NEOVERSE_N1: EventPair = { ...NEOVERSE, fullEvent: standIn("STALL_BACKEND", "0x24") };

/** Traffic events that earlier releases built in. Saved output of perf and stored platform files have them. */
export const FORMER_EVENTS: readonly { readonly former: PerfEvent; readonly current: PerfEvent }[] = [
  { former: raw(READS, "0x1b7", "0x73c000477"), current: ICE_LAKE_X.trafficEvent },
  { former: raw(READS, "0x12a", "0x73c004477"), current: SAPPHIRE_RAPIDS.trafficEvent },
  { former: ZEN_4.trafficEvent, current: ZEN_5.trafficEvent },
];

const WRITES = "non-temporal writes";
const OMISSIONS: readonly [name: string, ...omissions: Omission[]][] = [
  [SANDY_BRIDGE.trafficEvent.name, WRITES],
  [SANDY_BRIDGE_EP.trafficEvent.name, WRITES, "prefetches into L3"],
  [HASWELL_X.trafficEvent.name, WRITES],
  [SKYLAKE_X.trafficEvent.name, WRITES, "reads for ownership"],
  [READS, WRITES, "prefetches into L3"],
  [ZEN_2.trafficEvent.name, WRITES, "prefetches"],
  [ZEN_3.trafficEvent.name, WRITES, "prefetches into L2"],
  [ZEN_4.trafficEvent.name, WRITES, "prefetches into L2"],
  [ZEN_5.trafficEvent.name, WRITES],
  [ZEN_6.trafficEvent.name, WRITES],
  [NEOVERSE.trafficEvent.name, WRITES],
];

/** By the vendor's description. It goes by the name, so that it holds for a stored file's event too. */
export function omissionsOf(name: string): readonly Omission[] {
  const [, ...omissions] = OMISSIONS.find(([known]) => known.toLowerCase() === name.toLowerCase()) ?? [];
  return omissions;
}

/** The vendor's events whose masks a counter joins; for most, just its own name. */
export function partsOf({ name, type }: PerfEvent): string[] {
  const [, family, masks] = /^(\w+\.)([\w.,]+)$/.exec(name) ?? [];
  return type === PERF_TYPE_RAW && family ? masks.split(",").map((mask) => family + mask) : [name];
}
