// JavaScript's bit operators cut their operands to 32 bits. The C does the same, but it is seldom meant.
import { type Diagnostic, warning } from "../diagnostics.js";
import type { Expression, ExpressionOf, Routine } from "../ir.js";
import { expressionsIn, operandsOf } from "../ir-tools.js";
import { fits, type Range, S32, U32 } from "../range.js";
import { scaledRange } from "./arithmetic.js";

type RangeOf = (expression: Expression) => Range;

function fitsInWord(range: Range): boolean {
  return fits(range, S32) || fits(range, U32);
}

/** `x >>> 0` and `x & 0xff` ask for low bits, so those of `x` are all that matter. */
function takesLowBits(expression: Expression, rangeOf: RangeOf): boolean {
  if (expression.kind !== "binary") return false;
  const { operator, left, right } = expression;
  if (operator === ">>>") return right.kind === "integer" && right.value === 0;
  return operator === "&" && [left, right].some((side) => fits(rangeOf(side), { min: 0, max: S32.max }));
}

function checkShift(
  { node, operator, left, right }: ExpressionOf<"binary">,
  isMasked: boolean,
  rangeOf: RangeOf,
): Diagnostic[] {
  const range = rangeOf(left);
  if (operator === "<<") {
    const scaled = scaledRange(range, rangeOf(right));
    return isMasked || fitsInWord(scaled) ? [] : [warning("wide-shift", node, scaled)];
  }
  if (!fitsInWord(range)) return [warning("wide-operand", node, left.node, range)];
  return operator === ">>" && !fits(range, S32) ? [warning("signed-shift", node, left.node, range)] : [];
}

export function findWideBits({ body }: Routine, rangeOf: RangeOf): Diagnostic[] {
  const expressions = expressionsIn(body);
  const masked = new Set(expressions.filter((each) => takesLowBits(each, rangeOf)).flatMap(operandsOf));
  return expressions.flatMap((each) => {
    if (!("operator" in each) || takesLowBits(each, rangeOf)) return [];
    if (each.kind === "binary" && ["<<", ">>", ">>>"].includes(each.operator))
      return checkShift(each, masked.has(each), rangeOf);
    if (!["&", "|", "^", "~"].includes(each.operator) || masked.has(each)) return [];
    const wide = operandsOf(each).find((operand) => !fitsInWord(rangeOf(operand)));
    return wide ? [warning("wide-operand", each.node, wide.node, rangeOf(wide))] : [];
  });
}
