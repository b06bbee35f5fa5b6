import type { Process } from "../process.js";
import type { Runqueue } from "../runqueue.js";

/** Where the two memory models differ. */
export interface Memory {
  /** The CPU time that a task loses when it next runs under another last-level cache. */
  readonly refillNs: number;
  /** Works out the contention among the tasks that are running now. */
  settle(): void;
  /** As a share of its speed alone, under the contention last settled. */
  speedOf(task: Process, queue: Runqueue): number;
}
