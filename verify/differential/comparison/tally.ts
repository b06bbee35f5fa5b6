import type { Tally } from "./result.js";

export function emptyTally(stops: readonly string[]): Tally {
  return {
    intervals: 0,
    cpus: 0,
    tasks: 0,
    recorded: 0,
    actions: { promote: 0, demote: 0, swap: 0 },
    stops: Object.fromEntries(stops.map((stop) => [stop, 0])),
  };
}

export function sumOfTallies(tallies: readonly Tally[], stops: readonly string[]): Tally {
  const sum = emptyTally(stops);
  for (const tally of tallies) {
    for (const name of ["intervals", "cpus", "tasks", "recorded"] as const) sum[name] += tally[name];
    for (const op of ["promote", "demote", "swap"] as const) sum.actions[op] += tally.actions[op];
    for (const stop of stops) sum.stops[stop] += tally.stops[stop];
  }
  return sum;
}

export function neverReached({ actions, stops }: Tally): string[] {
  return [...Object.entries(actions), ...Object.entries(stops)].flatMap(([name, count]) =>
    count ? [] : [name],
  );
}
