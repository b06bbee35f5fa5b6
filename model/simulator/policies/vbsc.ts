import type { Process } from "../process.js";
import { exchange, type Runqueue } from "../runqueue.js";
import type { Policy } from "./policy.js";

function meanIntensity({ runnable }: Runqueue): number {
  return runnable.reduce((sum, { intensity }) => sum + intensity, 0) / runnable.length;
}

/** Makes the one swap that brings two runqueues' means closest, and so mixes each of them most. */
function mixPair(hot: Runqueue, cold: Runqueue): void {
  const gap = meanIntensity(hot) - meanIntensity(cold);
  const leverage = 1 / hot.runnable.length + 1 / cold.runnable.length;
  // Swapping whole runqueues leaves the gap as it was, but for rounding.
  let smallest = gap - 1;
  let best: [Process, Process] | undefined;
  for (const one of hot.runnable.filter((task) => task.mayRunOn(cold))) {
    for (const other of cold.runnable.filter((task) => task.mayRunOn(hot))) {
      const after = Math.abs(gap - (one.intensity - other.intensity) * leverage);
      if (after < smallest) [smallest, best] = [after, [one, other]];
    }
  }
  if (best !== undefined) exchange(...best);
}

/** Vector balancing and sorted co-scheduling, as section 5.4 describes them. */
export class Vbsc implements Policy {
  constructor(private readonly epochNs: number) {}

  /** Each task has one turn in an epoch: by falling intensity on even CPUs, and by rising on odd ones. */
  schedule(queue: Runqueue, now: number): void {
    const epoch = Math.floor(now / this.epochNs);
    if (queue.current !== undefined)
      queue.current.servedEpoch = Math.floor((queue.sliceEnd - 1) / this.epochNs);
    const sign = queue.cpu % 2 === 0 ? 1 : -1;
    const waiting = queue.runnable.filter(({ servedEpoch }) => servedEpoch < epoch);
    queue.current =
      waiting.length === 0
        ? queue.neediest()
        : waiting.reduce((first, task) => (sign * task.intensity > sign * first.intensity ? task : first));
    queue.sliceEnd = now + ((epoch + 1) * this.epochNs - now) / Math.max(waiting.length, 1);
  }

  /** A task that wakes waits for the current turn to end, or the order would be lost (section 5.4.3). */
  wake(queue: Runqueue): void {
    queue.wake(0);
  }

  tick(): void {}

  /** Placement is vector balancing's; the stock balancer only evens out the numbers of tasks. */
  refuses(_task: Process, from: Runqueue, to: Runqueue): boolean {
    return from.runnable.length <= to.runnable.length + 1;
  }

  rebalance(queues: readonly Runqueue[]): void {
    const shared = queues
      .filter(({ runnable }) => runnable.length > 1)
      .sort((a, b) => meanIntensity(b) - meanIntensity(a));
    for (let hot = 0, cold = shared.length - 1; hot < cold; hot++, cold--) mixPair(shared[hot], shared[cold]);
  }
}
