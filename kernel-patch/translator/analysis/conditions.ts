import type { Expression, Relation } from "../ir.js";
import { OPPOSITE } from "../ir-build.js";
import { intersect, isEmpty, type Range } from "../range.js";
import { effectsOf } from "./effects.js";
import { type Facts, join, type State } from "./facts.js";
import { ABSENT, PRESENT, splitOffset, termOf } from "./terms.js";

export interface Outcomes {
  readonly whenTrue: State;
  readonly whenFalse: State;
}

/** A condition rests on its operands' values, and the value of `c ? a : b` on a condition. */
interface Values {
  rangeOf(expression: Expression, facts: Facts): Range;
  gapBetween(left: Expression, right: Expression, facts: Facts): number;
}

export class Conditions {
  constructor(private readonly values: Values) {}

  /** Records that an expression lies in a range; for `x + 1`, what that says of `x` too. */
  #restrict(expression: Expression, limit: Range, facts: Facts): State {
    const range = intersect(this.values.rangeOf(expression, facts), limit);
    if (isEmpty(range)) return null;
    const term = termOf(expression);
    if (!term) return facts;
    const known = facts.withRange(term, range);
    const [base, offset] = splitOffset(expression);
    return base === expression
      ? known
      : this.#restrict(base, { min: range.min - offset, max: range.max - offset }, known);
  }

  /** Records that `left - right` is at most `most`. */
  #assumeGap(left: Expression, right: Expression, most: number, facts: State): State {
    if (!facts || -this.values.gapBetween(right, left, facts) > most) return null;
    const below = this.#restrict(
      left,
      { min: -Infinity, max: this.values.rangeOf(right, facts).max + most },
      facts,
    );
    const both =
      below &&
      this.#restrict(right, { min: this.values.rangeOf(left, facts).min - most, max: Infinity }, below);
    const [[leftBase, leftOffset], [rightBase, rightOffset]] = [splitOffset(left), splitOffset(right)];
    const [leftTerm, rightTerm] = [termOf(leftBase), termOf(rightBase)];
    const gap = leftTerm &&
      rightTerm && { left: leftTerm, right: rightTerm, most: most - leftOffset + rightOffset };
    const known = both && gap ? both.withGaps([gap]) : both;
    // What is below a minimum is below both its operands.
    if (right.kind !== "binary" || right.operator !== "min") return known;
    return this.#assumeGap(left, right.right, most, this.#assumeGap(left, right.left, most, known));
  }

  assumeRelation(left: Expression, relation: Relation, right: Expression, facts: Facts): State {
    switch (relation) {
      case "<":
        return this.#assumeGap(left, right, -1, facts);
      case "<=":
        return this.#assumeGap(left, right, 0, facts);
      case ">":
        return this.#assumeGap(right, left, -1, facts);
      case ">=":
        return this.#assumeGap(right, left, 0, facts);
      case "==":
        return this.#assumeGap(left, right, 0, this.#assumeGap(right, left, 0, facts));
      case "!=":
        return join(this.#assumeGap(left, right, -1, facts), this.#assumeGap(right, left, -1, facts));
    }
  }

  /** What is known after a condition has been evaluated, for each of its values. */
  assume(condition: Expression, facts: State): Outcomes {
    if (!facts) return { whenTrue: null, whenFalse: null };
    // A named constant is a switch, so the code is proved for both its values.
    if (condition.kind === "boolean" && !condition.constant)
      return { whenTrue: condition.value ? facts : null, whenFalse: condition.value ? null : facts };
    if (condition.kind === "not") {
      const { whenTrue, whenFalse } = this.assume(condition.operand, facts);
      return { whenTrue: whenFalse, whenFalse: whenTrue };
    }
    if (condition.kind === "logical") {
      const left = this.assume(condition.left, facts);
      const right = this.assume(
        condition.right,
        condition.operator === "&&" ? left.whenTrue : left.whenFalse,
      );
      return condition.operator === "&&"
        ? { whenTrue: right.whenTrue, whenFalse: join(left.whenFalse, right.whenFalse) }
        : { whenTrue: join(left.whenTrue, right.whenTrue), whenFalse: right.whenFalse };
    }

    const after = (state: State): State => state?.without(effectsOf(condition).writes) ?? null;
    if (condition.kind !== "comparison") return { whenTrue: after(facts), whenFalse: after(facts) };
    const { left, operator, right } = condition;
    return {
      whenTrue: after(this.#assumeCompared(left, operator, right, facts)),
      whenFalse: after(this.#assumeCompared(left, OPPOSITE[operator], right, facts)),
    };
  }

  #assumeCompared(left: Expression, relation: Relation, right: Expression, facts: Facts): State {
    if (left.type.kind === "integer") return this.assumeRelation(left, relation, right, facts);
    if (left.kind !== "null" && right.kind !== "null") return facts;
    const term = termOf(left.kind === "null" ? right : left);
    const range = relation === "==" ? ABSENT : PRESENT;
    // A needless test of a pointer does not make the code behind it dead, for a compiler still reads that.
    return term && !isEmpty(intersect(facts.rangeOf(term), range)) ? facts.withRange(term, range) : facts;
  }
}
