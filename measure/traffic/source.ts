import type { Counts } from "../read-counts.js";
import type { Activity, Thread } from "../watch/threads.js";

export const SOURCE_NAMES = ["counters", "estimate", "assume"] as const;

export type SourceName = (typeof SOURCE_NAMES)[number];

/** Follows the traffic of some threads. */
export interface TrafficMeter {
  /** What each has moved in the interval. One that is left out has moved nothing that is known. */
  measure(threads: readonly Activity[]): Promise<Map<Thread, Counts>>;
  /** What a user should know of its figures, as sentences. */
  notes(): string[];
  close(): Promise<void>;
}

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
