import type { Omission } from "../../model/contention/events.js";
import type { OuterLevel } from "./resident.js";

/** As `templates/stress/control.c` names them. */
export type LoadName = "read" | "write" | "cached" | "chase" | `l${OuterLevel}-${"read" | "chase"}`;

export interface Load {
  readonly name: LoadName;
  readonly title: string;
  /** The most that may be counted for each line that it moves. */
  readonly most: number;
  /** An event that is known to leave this out may miss the load, and pass. */
  readonly excusedBy?: Omission;
  /** The outer cache that should hold all its lines. */
  readonly level?: OuterLevel;
}

/** The least that may be counted for each line. Wide bounds: they are to catch the wrong event, not to grade the right one. */
export const LEAST = 0.5;

/** The cache-resident loop may count this share of what the streaming reads move, with 32 times their loads. */
export const STRAY_SHARE = 0.05;

export const LOADS: readonly Load[] = [
  // Nothing excuses missing these: streams are what MLB is there to find.
  { name: "read", title: "streaming reads", most: 2 },
  { name: "write", title: "non-temporal writes", most: 2, excusedBy: "non-temporal writes" },
  { name: "cached", title: "cache-resident loop", most: 0 },
  // A miss may bring the next line with it, and may need a page walk.
  { name: "chase", title: "pointer chase", most: 3 },
  // An event may count the hits of prefetches, which only reads make, or those of demands, which a chase makes.
  { name: "l2-read", title: "reads within L2", most: 0, level: 2 },
  { name: "l2-chase", title: "chase within L2", most: 0, level: 2 },
  { name: "l3-read", title: "reads within L3", most: 0, level: 3 },
  { name: "l3-chase", title: "chase within L3", most: 0, level: 3 },
];
