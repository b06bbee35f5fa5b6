// Which tasks share a cache's link.
import { sum } from "../../../basics/statistics.js";
import { NICE_0_WEIGHT } from "../../../schema/catalogue.js";
import type { Random } from "../../random.js";
import type { LatencyField } from "./mean-field.js";
import { areEquivalent, kindOf, type Seat, type Trade } from "./seat.js";

/** In tasks' worth of speed: about what two refills cost in a second. */
const LEAST_GAIN = 1e-3;

/** One seat of each kind under each cache. */
function samplesOf(seats: readonly Seat[]): Seat[] {
  return [...new Map(seats.map((seat) => [`${seat.queue.llc} ${kindOf(seat)}`, seat])).values()];
}

/** The sum of the logarithms of the tasks' speeds, by weight: what `mlb compare` calls gain. */
function valueOn(field: LatencyField): number {
  return (
    sum(field.speeds().map((speed, index) => field.tasks[index].weight * Math.log(speed))) / NICE_0_WEIGHT
  );
}

function valueAfter(field: LatencyField, one: Seat, other: Seat): number {
  field.setPlace(one.task, other.queue);
  field.setPlace(other.task, one.queue);
  return valueOn(field);
}

/** Climbs by trades between caches. Returns whether it reached a placement that no one trade improves. */
export function spread(
  seats: readonly Seat[],
  field: LatencyField,
  { tries, random }: { tries: number; readonly random: Random },
  trade: Trade,
): boolean {
  let best = valueOn(field);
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
          field.setPlace(one.task, one.queue);
          field.setPlace(other.task, other.queue);
        }
      }
    }
  }
  return true;
}
