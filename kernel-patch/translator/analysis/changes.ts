// Wins back what widening gives up at the head of a loop. A variable there holds its first value or
// one that the loop stores; and a sum over at most n rounds has moved by at most n terms.
import type { Expression, Variable } from "../ir.js";
import { clamp, hull, intersect, type Range } from "../range.js";
import { binaryRange } from "./arithmetic.js";
import type { Facts } from "./facts.js";
import { rangeOf } from "./values.js";

interface Change {
  /** Every value that is stored, but for those that the variable had already. */
  readonly values: Range;
  /** How far all the stores together can move the variable. It includes 0. */
  readonly drift: Range;
}

const STILL: Range = { min: 0, max: 0 };
const ANY: Range = { min: -Infinity, max: Infinity };

export function isVariable(expression: Expression, variable: Variable): boolean {
  return expression.kind === "variable" && expression.variable === variable;
}

/** A bound that may have been rounded is given up, since a later sum could bring it back in range. */
function exact({ min, max }: Range): Range {
  return {
    min: Number.isSafeInteger(min) ? min : -Infinity,
    max: Number.isSafeInteger(max) ? max : Infinity,
  };
}

function sum(one: Range, other: Range): Range {
  return exact({ min: one.min + other.min, max: one.max + other.max });
}

function repeated({ min, max }: Range, times: number): Range {
  return exact({ min: min === 0 ? 0 : min * times, max: max === 0 ? 0 : max * times });
}

/** `value - variable`, where the value is the variable plus and minus other things. */
function stepOf(variable: Variable, value: Expression, facts: Facts): Range {
  if (isVariable(value, variable)) return STILL;
  if (value.kind === "checked") return stepOf(variable, value.operand, facts);
  if (value.kind !== "binary" || (value.operator !== "+" && value.operator !== "-")) return ANY;
  const { operator, left, right } = value;
  if (operator === "+" && isVariable(right, variable)) return rangeOf(left, facts);
  return sum(stepOf(variable, left, facts), binaryRange(operator, STILL, rangeOf(right, facts)));
}

/** What a store may bring that the variable did not hold before: of `max(variable, x)`, only `x`. */
function newValuesOf(variable: Variable, value: Expression, facts: Facts): Range {
  const isExtreme = value.kind === "binary" && (value.operator === "min" || value.operator === "max");
  const arms = isExtreme
    ? [value.left, value.right]
    : value.kind === "conditional"
      ? [value.whenTrue, value.whenFalse]
      : [];
  const others = arms.filter((arm) => !isVariable(arm, variable));
  const all = rangeOf(value, facts);
  return others.length === 1 ? clamp(rangeOf(others[0], facts), all) : all;
}

/** What a stretch of code does to integer variables. */
export class Changes {
  readonly byVariable = new Map<Variable, Change>();

  private add(variable: Variable, { values, drift }: Change): void {
    const known = this.byVariable.get(variable) ?? { values, drift: STILL };
    this.byVariable.set(variable, { values: hull(known.values, values), drift: sum(known.drift, drift) });
  }

  record(variable: Variable, value: Expression, facts: Facts): void {
    this.add(variable, {
      values: newValuesOf(variable, value, facts),
      drift: hull(stepOf(variable, value, facts), STILL),
    });
  }

  absorb(round: Changes, rounds: number): void {
    for (const [variable, { values, drift }] of round.byVariable)
      this.add(variable, { values, drift: repeated(drift, rounds) });
  }

  /** Tightens the facts at the head of a loop that has made these changes at most `rounds` times. */
  limit(head: Facts, entry: Facts, rounds: number): Facts {
    return entry.boundedTerms.reduce((facts, term) => {
      const change = term.expression.kind === "variable" && this.byVariable.get(term.expression.variable);
      if (!change) return facts;
      const first = entry.rangeOf(term);
      const reach = sum(first, repeated(change.drift, rounds));
      return facts.withRange(term, intersect(hull(first, change.values), reach));
    }, head);
  }
}
