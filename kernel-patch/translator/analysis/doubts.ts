// What the author claims and the analysis cannot prove. The C tests these, and no others.
import type { ts } from "ts-morph";
import type { Expression, ExpressionOf, StatementOf } from "../ir.js";
import { lengthOf } from "../ir-build.js";
import { arrayTypeOf, mayBeAbsent } from "../ir-tools.js";
import { fits, SAFE } from "../range.js";
import type { Facts } from "./facts.js";
import { gapBetween, rangeOf, unroundedRange } from "./values.js";

/** On which sides a value may leave its range. */
export interface Doubt {
  readonly below: boolean;
  readonly above: boolean;
}

export class Doubts {
  /** By the claim in the source. */
  readonly ofClaims = new Map<ts.Node, Doubt>();
  /** Pointers that are used as if present. TypeScript's word on that does not survive a call. */
  readonly ofPointers = new Set<Expression>();

  #note(claim: ts.Node, below: boolean, above: boolean): void {
    const known = this.ofClaims.get(claim);
    if (below || above)
      this.ofClaims.set(claim, { below: below || !!known?.below, above: above || !!known?.above });
  }

  weighRange({ node, operand, max }: ExpressionOf<"checked">, facts: Facts): void {
    const unrounded = unroundedRange(operand, facts);
    const range = fits(unrounded, SAFE) ? rangeOf(operand, facts) : unrounded;
    this.#note(node, range.min < 0, range.max > max.value);
  }

  weighIndex(claim: ts.Node, array: Expression, index: Expression, facts: Facts): void {
    this.#note(claim, rangeOf(index, facts).min < 0, gapBetween(index, lengthOf(array), facts) >= 0);
  }

  weighRoom({ list, claim }: StatementOf<"append">, facts: Facts): void {
    if (claim)
      this.#note(claim, false, rangeOf(lengthOf(list), facts).max >= arrayTypeOf(list).capacity.value);
  }

  weighPointer(pointer: Expression, facts: Facts): void {
    if (mayBeAbsent(pointer.type) && rangeOf(pointer, facts).min === 0) this.ofPointers.add(pointer);
  }
}
