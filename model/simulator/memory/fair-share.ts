export interface Claim {
  readonly askedMBps: number;
  /** The share of the time for which it asks. */
  readonly presence: number;
}

/**
 * The most that one task gets once bandwidth has run out (Figure 2). Those that ask for less than an
 * equal share get all of it, and the others divide the rest.
 */
export function fairShare(claims: readonly Claim[], bandwidthMBps: number): number {
  for (let share = 0; ; ) {
    let left = bandwidthMBps;
    let wanting = 0;
    for (const { askedMBps, presence } of claims) {
      if (askedMBps > share) wanting += presence;
      else left -= presence * askedMBps;
    }
    if (wanting === 0) return Infinity;
    if (left / wanting <= share) return share;
    share = left / wanting;
  }
}
