import { InputError } from "../../model/basics/errors.js";
import type { Interval } from "../../model/records/types.js";

/** Some 500 MB. It holds 10,000 intervals of 64 CPUs and 128 tasks. */
const MAX_RECORDS = 2_000_000;
/** What an interval costs beside its tasks, counted in tasks. */
const INTERVAL_COST = 4;

/** Adds an interval to the size of a timeline, which is kept in memory and must not exhaust it. */
export function checkSize(size: number, interval: Interval, advice: string): number {
  const grown = size + interval.tasks.length + INTERVAL_COST;
  if (grown <= MAX_RECORDS) return grown;
  throw new InputError(`that is more than the ${MAX_RECORDS} task records that the REPL holds; ${advice}`);
}
