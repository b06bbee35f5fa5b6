// Which threads an interval lists as asleep.
import { groupBy } from "../../model/basics/group-by.js";
import { SLEEPER_LISTED_MS, TASKS_PER_CPU } from "../../model/schema/catalogue.js";
import { type Activity, LEAST_SHARE, type Thread } from "./threads.js";

export class Sleepers {
  /** Each thread at the last step for which it was active, the least recent first. */
  readonly #latest = new Map<Thread, { readonly activity: Activity; readonly timeNs: number }>();

  /** Those that slept through the interval are given as they were last read. As in the kernel, they get the room that the runnable leave. */
  beside(active: readonly Activity[], timeNs: number): Activity[] {
    for (const activity of active) {
      if (!activity.isRunnable && activity.runnablePercent < 100 * LEAST_SHARE) continue;
      this.#latest.delete(activity.thread);
      this.#latest.set(activity.thread, { activity, timeNs });
    }
    const read = new Map(active.map((activity) => [activity.thread, activity]));
    const listed: Activity[] = [];
    for (const [thread, { activity, timeNs: activeNs }] of this.#latest) {
      const now = read.get(thread) ?? { ...activity, isRunnable: false, runtimeNs: 0, runnablePercent: 0 };
      if (thread.hasEnded || (timeNs - activeNs > SLEEPER_LISTED_MS * 1e6 && now.runtimeNs === 0))
        this.#latest.delete(thread);
      else {
        this.#latest.set(thread, { activity: now, timeNs: activeNs });
        listed.push(now);
      }
    }
    return [...groupBy(listed.reverse(), ({ cpu }) => cpu).values()].flatMap((here) => {
      const asleep = here.filter(({ isRunnable }) => !isRunnable);
      return asleep.slice(0, Math.max(TASKS_PER_CPU - (here.length - asleep.length), 0));
    });
  }
}
