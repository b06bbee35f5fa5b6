import type { TrafficMeter } from "../watch/meter.js";
import type { Activity } from "../watch/threads.js";

export const SOURCE_NAMES = ["counters", "estimate", "assume"] as const;

export type SourceName = (typeof SOURCE_NAMES)[number];

/** A way to learn traffic that works on this machine. */
export interface TrafficSource {
  readonly name: SourceName;
  /** It completes "traffic is". */
  readonly description: string;
  /** Of counters. */
  readonly event?: string;
  readonly countsBufferFull?: boolean;
  /** What to call a figure of this thread's: "counted", "estimated" or "assumed". */
  labelFor(thread: Pick<Activity, "comm" | "processName">): string;
  open(): TrafficMeter;
}
