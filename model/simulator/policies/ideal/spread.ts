// Which tasks share a cache's link.
import { sum } from "../../../basics/statistics.js";
import { NICE_0_WEIGHT } from "../../../schema/catalogue.js";
import type { Random } from "../../random.js";
import type { Kinds } from "./kinds.js";
import type { LatencyField } from "./mean-field.js";
import { areEquivalent, type Seat, type Trade } from "./seat.js";

/** In tasks' worth of speed: about what two refills cost in a second. */
const LEAST_GAIN = 1e-3;

/** One seat of each kind under each cache. */
function samplesOf(seats: readonly Seat[], kinds: Kinds): Seat[] {
  return [...new Map(seats.map((seat) => [`${seat.queue.llc} ${kinds.of(seat)}`, seat])).values()];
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
  tries: number,
  { kinds, random, trade }: { readonly kinds: Kinds; readonly random: Random; readonly trade: Trade },
): boolean {
  let best = valueOn(field);
  let left = tries;
  for (let hasImproved = true; hasImproved; ) {
    hasImproved = false;
    const samples = random.shuffled(samplesOf(seats, kinds));
    const tags = samples.map((seat) => kinds.of(seat));
    for (const [index, one] of samples.entries()) {
      for (let at = 0; at < index; at++) {
        const other = samples[at];
        if (one.queue.llc === other.queue.llc || tags[index] === tags[at] || !areEquivalent(one, other))
          continue;
        if (left-- <= 0) return false;
        const value = valueAfter(field, one, other);
        if (value > best + LEAST_GAIN) {
          trade(one, other);
          [tags[index], tags[at], best, hasImproved] = [tags[at], tags[index], value, true];
        } else {
          field.setPlace(one.task, one.queue);
          field.setPlace(other.task, other.queue);
        }
      }
    }
  }
  return true;
}
