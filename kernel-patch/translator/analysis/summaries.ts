// What a call returns, where that depends on the caller. calls.ts works it out and values.ts asks,
// and they meet here, so that neither imports the other.
import type { Expression, ExpressionOf, Routine } from "../ir.js";
import type { Range } from "../range.js";
import type { Facts } from "./facts.js";

export interface Summary {
  readonly range: Range;
  /** The caller's expressions that the result never exceeds, each with the margin. */
  readonly ceilings: readonly (readonly [Expression, number])[];
  /** Of a lifted function, whose variables are its caller's. */
  readonly returns?: readonly { readonly value: Expression; readonly facts: Facts }[];
}

export interface Summariser {
  summarise(call: ExpressionOf<"call">, facts: Facts): Summary;
}

export const summarisers = new WeakMap<Routine, Summariser>();

export function summaryOf(call: ExpressionOf<"call">, facts: Facts): Summary | undefined {
  return call.type.kind === "integer" ? summarisers.get(call.routine)?.summarise(call, facts) : undefined;
}
