// What an integer expression can be, given the facts before it. order.ts has made sure that no
// operand writes what a sibling reads, so the same facts serve all of them.
import type { Expression, ExpressionOf } from "../ir.js";
import { clamp, fits, hull, intersect, isEmpty, type Range, S32, SAFE } from "../range.js";
import { binaryRange, isRounding, mulDivRange, unaryRange } from "./arithmetic.js";
import { Conditions } from "./conditions.js";
import type { Facts } from "./facts.js";
import { summaryOf } from "./summaries.js";
import { declaredRange, keyOf, SMALL, splitOffset, termOf } from "./terms.js";

export const conditions: Conditions = new Conditions({ rangeOf, gapBetween });

/** A bound beyond `SMALL` is given up: adding to it might round. */
function small(most: number): number {
  return most < SMALL ? Math.max(most, -SMALL) : Infinity;
}

/** The middle of `low < high` is below `high`, as every binary search needs. */
function ceilingsOfMiddle(
  { operator, left, right }: ExpressionOf<"binary">,
  facts: Facts,
): [Expression, number][] {
  const isShift = operator === ">>" || operator === ">>>";
  const isHalf = right.kind === "integer" && right.value === (isShift ? 1 : 2);
  if (
    !isHalf ||
    left.kind !== "binary" ||
    left.operator !== "+" ||
    !fits(rangeOf(left, facts), { ...S32, min: 0 })
  )
    return [];
  const gap = relativeGap(left.left, left.right, facts);
  return gap <= 0 ? [[left.right, Math.ceil(-gap / 2)]] : [];
}

/** Expressions that the given one never exceeds, each with the margin by which it stays below. */
export function ceilingsOf(expression: Expression, facts: Facts): readonly (readonly [Expression, number])[] {
  if (expression.kind === "call") {
    const { isLifted, staysBelow } = expression.routine;
    if (isLifted) return staysBelow ? [[staysBelow, 1]] : [];
    return summaryOf(expression, facts)?.ceilings ?? [];
  }
  if (expression.kind !== "binary") return [];
  const { operator, left, right } = expression;
  if (operator === "min")
    return [
      [left, 0],
      [right, 0],
    ];
  if (operator === "%")
    return [
      [left, 0],
      [right, 1],
    ];
  if (operator === "divide" || operator === "floor" || operator === ">>>" || operator === ">>") {
    const middle = ceilingsOfMiddle(expression, facts);
    if (middle.length > 0) return middle;
  }
  if (operator === "divide") return [[left, 0]];
  if (isRounding(operator)) return rangeOf(left, facts).min >= 0 ? [[left, 0]] : [];
  return operator === "-" ? [[left, rangeOf(right, facts).min]] : [];
}

/** The most that `left - right` can be by what relates the two, whatever their ranges. */
export function relativeGap(left: Expression, right: Expression, facts: Facts): number {
  const [leftBase, leftOffset] = splitOffset(left);
  const [rightBase, rightOffset] = splitOffset(right);
  const [leftTerm, rightTerm] = [termOf(leftBase), termOf(rightBase)];
  if (!rightTerm) return Infinity;
  const candidates = ceilingsOf(leftBase, facts).map(([ceiling, margin]) =>
    small(relativeGap(ceiling, rightBase, facts) - margin),
  );
  if (leftTerm) candidates.push(facts.gap(leftTerm, rightTerm));
  if (rightBase.kind === "binary" && rightBase.operator === "max") {
    candidates.push(
      relativeGap(leftBase, rightBase.left, facts),
      relativeGap(leftBase, rightBase.right, facts),
    );
  }
  return small(Math.min(...candidates) + leftOffset - rightOffset);
}

/** The most that `left - right` can be. */
export function gapBetween(left: Expression, right: Expression, facts: Facts): number {
  return Math.min(rangeOf(left, facts).max - rangeOf(right, facts).min, relativeGap(left, right, facts));
}

/** Facts that contradict each other describe code that never runs, where any range will do. */
function refine(range: Range, by: Range): Range {
  const refined = intersect(range, by);
  return isEmpty(refined) ? range : refined;
}

/** A moving average, `mean + (sample - mean) / n` or `mean - (mean - sample) / n`, lies between the two. */
function sampleOf({ operator, left, right }: ExpressionOf<"binary">, facts: Facts): Expression | undefined {
  if (right.kind !== "binary" || !(right.operator === "divide" || isRounding(right.operator)))
    return undefined;
  const difference = right.left;
  if (difference.kind !== "binary" || difference.operator !== "-" || rangeOf(right.right, facts).min < 1)
    return undefined;
  const [sample, mean] =
    operator === "+" ? [difference.left, difference.right] : [difference.right, difference.left];
  return termOf(left) && keyOf(left) === keyOf(mean) ? sample : undefined;
}

/** What a table holds at the indices in a range. */
function tableRange(items: readonly Expression[], indices: Range, facts: Facts): Range {
  const { min, max } = clamp(indices, { min: 0, max: items.length - 1 });
  return items
    .slice(min, max + 1)
    .map((item) => rangeOf(item, facts))
    .reduce(hull);
}

/** The range of the mathematical result, which may be more than JavaScript holds exactly. */
export function unroundedRange(expression: Expression, facts: Facts): Range {
  const of = (operand: Expression): Range => rangeOf(operand, facts);
  switch (expression.kind) {
    case "integer":
      return { min: expression.value, max: expression.value };
    case "unary":
      return unaryRange(expression.operator, of(expression.operand));
    case "binary": {
      const { operator, left, right } = expression;
      const range = binaryRange(operator, of(left), of(right));
      if (operator === "*" && termOf(left) && keyOf(left) === keyOf(right))
        return { ...range, min: Math.max(range.min, 0) };
      const sample = operator === "+" || operator === "-" ? sampleOf(expression, facts) : undefined;
      if (sample) return refine(range, hull(of(left), of(sample)));
      return operator === "-"
        ? refine(range, { min: -relativeGap(right, left, facts), max: relativeGap(left, right, facts) })
        : range;
    }
    case "required":
      return of(expression.operand);
    case "call":
      return summaryOf(expression, facts)?.range ?? declaredRange(expression);
    case "item": {
      const { array, index, type } = expression;
      return array.kind === "table" && type.kind === "integer"
        ? tableRange(array.table.items, of(index), facts)
        : declaredRange(expression);
    }
    case "mulDiv":
      return mulDivRange(of(expression.value), of(expression.factor), of(expression.divisor));
    case "checked":
      return clamp(of(expression.operand), { min: 0, max: Math.max(expression.max.value, 0) });
    case "conditional": {
      const { whenTrue, whenFalse } = conditions.assume(expression.condition, facts);
      const arms = [
        whenTrue && rangeOf(expression.whenTrue, whenTrue),
        whenFalse && rangeOf(expression.whenFalse, whenFalse),
      ];
      const reached = arms.filter((arm) => arm !== null);
      return reached.length > 0 ? reached.reduce(hull) : { min: 0, max: 0 };
    }
    default:
      return declaredRange(expression);
  }
}

const known = new WeakMap<Facts, Map<Expression, Range>>();

export function rangeOf(expression: Expression, facts: Facts): Range {
  const ranges = known.get(facts) ?? new Map<Expression, Range>();
  known.set(facts, ranges);
  let range = ranges.get(expression);
  if (!range) {
    const term = termOf(expression);
    range = refine(clamp(unroundedRange(expression, facts), SAFE), term ? facts.rangeOf(term) : SAFE);
    ranges.set(expression, range);
  }
  return range;
}
