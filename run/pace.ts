// How often mlb run may look. The periods grow with the threads to be read, so that watching takes under 2% of a CPU.
import { DEFAULT_INTERVAL_MS, waitAfterMs } from "../model/records/params.js";
import type { Decision } from "../model/records/types.js";

const STEP_MS = { least: 250, forEachThread: 2.5, forEachRunnable: 4, most: DEFAULT_INTERVAL_MS };
const LOOK_MS = { least: 40, leastForWakeUps: 10, forEachThread: 2 };

export interface Crowd {
  /** Asleep or not. */
  readonly threads: number;
  readonly runnable: number;
}

/** The user's interval is the longest wait. A request shortens it, but only to what the crowd allows. */
export function stepWaitMs(
  decisions: readonly Pick<Decision, "nextStepMs">[],
  { threads, runnable }: Crowd,
  intervalMs?: number,
): number {
  const { least, forEachThread, forEachRunnable, most } = STEP_MS;
  const affordableMs = Math.min(Math.max(forEachThread * threads + forEachRunnable * runnable, least), most);
  const longestMs = intervalMs ?? affordableMs;
  return Math.min(Math.max(waitAfterMs(decisions, longestMs), affordableMs), longestMs);
}

/** Between steps: at the threads that the veto guards, and at those of the moves that wait. */
export function lookWaitMs(guarded: number, awaited: number): number {
  return Math.max(
    awaited > 0 ? LOOK_MS.leastForWakeUps : LOOK_MS.least,
    LOOK_MS.forEachThread * (guarded + awaited),
  );
}
