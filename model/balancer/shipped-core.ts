import * as entryPoints from "../core/index.js";
import { Stop } from "../core/types.js";

/** What the rest of mlb calls: the shipped core, or a user's edited copy. */
export type Core = typeof entryPoints & {
  /** The reasons for which a step may stop. A copy may add its own. */
  readonly stops: readonly string[];
};

export const shippedCore: Core = { ...entryPoints, stops: Object.values(Stop) };
