import type { Counts } from "../read-counts.js";
import type { Activity, Thread } from "./threads.js";

/** Follows the traffic of some threads. */
export interface TrafficMeter {
  /** What each has moved in the interval. One that is left out has moved nothing that is known. */
  measure(threads: readonly Activity[]): Promise<Map<Thread, Counts>>;
  /** What a user should know of its figures, as sentences. */
  notes(): string[];
  close(): Promise<void>;
}
