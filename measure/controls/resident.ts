// The loads that should stay in an outer cache: how large they are, and what an event may count for them.

export type OuterLevel = 2 | 3;

export interface Residency {
  readonly bytes: number;
  readonly linesRead: number;
  /** A chase through the lines: from memory, and on average while the counters were on. */
  readonly coldNs: number;
  readonly warmNs: number;
}

const KIBIBYTE = 2 ** 10;
const MEBIBYTE = 2 ** 20;
/** Most reads then miss the cache within, whatever that keeps. */
const TIMES_THE_INNER = 4;
/** Twice a Xeon's L2, in case a guest is told of a smaller one. */
const LEAST_FOR_L3 = 4 * MEBIBYTE;
const [LEAST_BYTES, MOST_BYTES] = [64 * KIBIBYTE, 32 * MEBIBYTE];

/**
 * The bytes to try in turn. They start not far beyond the cache within, since others may have most of an L3, and halve
 * down to twice that cache. An L3 that the kernel does not list is tried all the same: Arm's often go unlisted.
 */
export function residentSizes(level: OuterLevel, caches: ReadonlyMap<number, number>): number[] {
  const [l1 = 32 * KIBIBYTE, l2 = MEBIBYTE, l3 = Infinity] = [1, 2, 3].map((each) => caches.get(each));
  const [inner, bytes] =
    level === 2
      ? [l1, Math.min(TIMES_THE_INNER * l1, l2 / 2)]
      : [l2, Math.min(Math.max(TIMES_THE_INNER * l2, LEAST_FOR_L3), l2 + l3 / 2)];
  const sizes = [Math.min(Math.max(bytes, LEAST_BYTES), MOST_BYTES)];
  for (let next = sizes[0] / 2; next >= Math.max(2 * inner, LEAST_BYTES); next /= 2) sizes.push(next);
  return sizes;
}

/** For page walks, interrupts and idle prefetches, as a share of the lines read. */
const SPARE_SHARE = 0.1;
/** Any slower, and a sound event may count nearly as much as one that counts hits. */
const SLOWEST_SHARE = 0.6;

export function hasStayed({ coldNs, warmNs }: Residency): boolean {
  return warmNs <= SLOWEST_SHARE * coldNs;
}

/**
 * A chase that takes a fifth of its time from memory can have had at most a fifth of its lines from there.
 * `lines` is what the event counted, in lines.
 */
export function verdictOnResident(lines: number, residency: Residency): "ok" | "too high" | "evicted" {
  const excess = lines / residency.linesRead - SPARE_SHARE;
  if (excess <= 0) return "ok";
  if (!hasStayed(residency)) return "evicted";
  return excess > residency.warmNs / residency.coldNs ? "too high" : "ok";
}
