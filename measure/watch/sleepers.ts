// Which threads an interval lists as asleep.
import { groupBy } from "../../model/basics/group-by.js";
import { SLEEPER_LISTED_MS, TASKS_PER_CPU } from "../../model/schema/catalogue.js";
import type { Activity, Thread } from "./threads.js";

/** A thread that ran for less of an interval only stirred. Listing hundreds of those would cost much, and tell nothing. */
const LEAST_RUNNING = 0.002;

export class Sleepers {
  /** Each thread as it was last read, with the last step by which it had run. The least recent is first. */
  readonly #recent = new Map<Thread, { activity: Activity; readonly ranNs: number }>();

  /** Those that were not read have no counts. As in the kernel, sleepers get the room that the runnable leave. */
  beside(active: readonly Activity[], timeNs: number, durationNs: number): Activity[] {
    for (const entry of this.#recent.values())
      entry.activity = { ...entry.activity, isRunnable: false, runtimeNs: 0, runnablePercent: 0 };
    for (const activity of active) {
      const entry = this.#recent.get(activity.thread);
      if (activity.runtimeNs >= LEAST_RUNNING * durationNs) {
        this.#recent.delete(activity.thread);
        this.#recent.set(activity.thread, { activity, ranNs: timeNs });
      } else if (entry !== undefined) entry.activity = activity;
    }
    for (const [thread, { ranNs }] of this.#recent)
      if (thread.hasEnded || timeNs - ranNs > SLEEPER_LISTED_MS * 1e6) this.#recent.delete(thread);
    const asleep = [...this.#recent.values()]
      .map(({ activity }) => activity)
      .filter(({ isRunnable }) => !isRunnable);
    const runnableOn = groupBy(
      active.filter(({ isRunnable }) => isRunnable),
      ({ cpu }) => cpu,
    );
    return [...groupBy(asleep.reverse(), ({ cpu }) => cpu)].flatMap(([cpu, here]) =>
      here.slice(0, Math.max(TASKS_PER_CPU - (runnableOn.get(cpu)?.length ?? 0), 0)),
    );
  }
}
