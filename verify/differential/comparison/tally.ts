import { namesOf } from "../../../model/schema/catalogue.js";
import type { Schema } from "../../../model/schema/schema.js";
import type { Tally } from "./result.js";

export function emptyTally({ ops, stops }: Schema): Tally {
  return {
    intervals: 0,
    cpus: 0,
    tasks: 0,
    recorded: 0,
    actions: { promote: 0, demote: 0, swap: 0, ...(ops.includes("move") && { move: 0 }) },
    stops: Object.fromEntries(stops.map((stop) => [stop, 0])),
  };
}

export function sumOfTallies(tallies: readonly Tally[], schema: Schema): Tally {
  const sum = emptyTally(schema);
  for (const tally of tallies) {
    for (const name of ["intervals", "cpus", "tasks", "recorded"] as const) sum[name] += tally[name];
    for (const op of namesOf(sum.actions))
      sum.actions[op] = (sum.actions[op] ?? 0) + (tally.actions[op] ?? 0);
    for (const stop of schema.stops) sum.stops[stop] += tally.stops[stop];
  }
  return sum;
}

/** A tally has a count for some actions that the model does not know. */
export function neverReached({ actions, stops }: Tally, { ops }: Schema): string[] {
  const known = Object.entries(actions).filter(([op]) => ops.includes(op));
  return [...known, ...Object.entries(stops)].flatMap(([name, count]) => (count ? [] : [name]));
}
