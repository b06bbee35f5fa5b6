// Which tasks share a cache's link.
import type { Random } from "../../random.js";
import type { MeanField } from "./mean-field.js";
import { areEquivalent, type Seat, type Trade } from "./seat.js";

/** In tasks' worth of speed: about what two refills cost in a second. */
const LEAST_GAIN = 1e-3;
/** A round weighs at most this many tasks, over all the trades that it tries. The next round goes on from there. */
const ROUND_BUDGET = 400_000;

function kindOf({ task, share, busyThreads }: Seat): string {
  const { program, weight, home, plan } = task ?? {};
  return [
    program?.bandwidthMBps,
    program?.stallShare,
    weight,
    home,
    plan?.allowed,
    share,
    busyThreads,
  ].join();
}

/** One seat of each kind under each cache. */
function samplesOf(seats: readonly Seat[]): Seat[] {
  return [...new Map(seats.map((seat) => [`${seat.queue.llc} ${kindOf(seat)}`, seat])).values()];
}

function valueAfter(field: MeanField, one: Seat, other: Seat): number {
  field.suppose(one.task, other.queue);
  field.suppose(other.task, one.queue);
  return field.value();
}

/** Climbs by trades between caches. Returns whether it reached a placement that no one trade improves. */
export function spread(seats: readonly Seat[], field: MeanField, random: Random, trade: Trade): boolean {
  let best = field.value();
  let tries = ROUND_BUDGET / seats.length;
  for (let hasImproved = true; hasImproved; ) {
    hasImproved = false;
    const samples = random.shuffled(samplesOf(seats));
    const kinds = samples.map(kindOf);
    for (const [index, one] of samples.entries()) {
      for (let at = 0; at < index; at++) {
        const other = samples[at];
        if (one.queue.llc === other.queue.llc || kinds[index] === kinds[at] || !areEquivalent(one, other))
          continue;
        if (tries-- <= 0) return false;
        const value = valueAfter(field, one, other);
        if (value > best + LEAST_GAIN) {
          trade(one, other);
          [kinds[index], kinds[at], best, hasImproved] = [kinds[at], kinds[index], value, true];
        } else {
          field.suppose(one.task, one.queue);
          field.suppose(other.task, other.queue);
        }
      }
    }
  }
  return true;
}
