import { balance, contentionLevel, predictedNumber, smoothPrediction, vetoesMove } from "../core/index.js";
import type { Schema } from "../schema/schema.js";
import { SHIPPED_SCHEMA } from "../schema/shipped.js";
import type { Watch } from "./watch.js";

const entryPoints = { balance, contentionLevel, predictedNumber, smoothPrediction, vetoesMove };

/** What the rest of mlb calls: the shipped core, or a user's. One without a veto refuses nothing. */
export type Core = typeof entryPoints & {
  /** The reasons for which a step may stop. A copy may add its own. */
  readonly stops: readonly string[];
  /** What its types declare. Default: what the shipped core's do. */
  readonly schema?: Schema;
  /** Of its last call, if it keeps count as the C does. */
  readonly watch?: Pick<Watch, "spent" | "lastLoop" | "originOf">;
};

export const shippedCore: Core = { ...entryPoints, stops: SHIPPED_SCHEMA.stops, schema: SHIPPED_SCHEMA };

/** The core whose equations apply: a model that has none leaves them to the shipped one. */
export function equationsOf(core: Core = shippedCore): Core {
  return schemaOf(core).hasEquations ? core : shippedCore;
}

export function schemaOf({ schema = SHIPPED_SCHEMA, stops }: Core = shippedCore): Schema {
  return stops === schema.stops ? schema : { ...schema, stops };
}
