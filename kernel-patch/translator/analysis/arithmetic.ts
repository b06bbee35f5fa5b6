// What each operator makes of ranges. An operand that breaks the operator's rules is clamped here,
// and reported by obligations.ts.
import type { BinaryOperator, Rounding, UnaryOperator } from "../ir.js";
import { clamp, fits, NATURAL, POSITIVE, type Range, S32, SAFE, spanning, U32 } from "../range.js";

export const SHIFT_COUNTS: Range = { min: 0, max: 31 };

export const NEGATIVE: Range = { min: SAFE.min, max: -1 };

export function isRounding(operator: BinaryOperator): operator is Rounding {
  return ["floor", "ceil", "round", "trunc"].includes(operator);
}

/** The range of an operation that is monotonic in each operand. */
function corners(left: Range, right: Range, operate: (left: number, right: number) => number): Range {
  return spanning(
    operate(left.min, right.min),
    operate(left.min, right.max),
    operate(left.max, right.min),
    operate(left.max, right.max),
  );
}

/** JavaScript's conversion to 32 bits, which keeps the order of a range unless that wraps. */
function wrap(range: Range, limit: Range): Range {
  const convert = (value: number): number => (limit === U32 ? value >>> 0 : value | 0);
  const wrapped = { min: convert(range.min), max: convert(range.max) };
  return fits(range, SAFE) && wrapped.max - wrapped.min === range.max - range.min ? wrapped : limit;
}

function bitwise(operator: "&" | "|" | "^", left: Range, right: Range): Range {
  const naturals = [left, right].filter(({ min }) => min >= 0).map(({ max }) => max);
  if (operator === "&" && naturals.length > 0) return { min: 0, max: Math.min(...naturals) };
  return naturals.length === 2 ? { min: 0, max: 2 ** (32 - Math.clz32(Math.max(...naturals))) - 1 } : S32;
}

/** A left shift before it is cut to 32 bits. */
export function scaledRange(value: Range, count: Range): Range {
  return corners(value, clamp(count, SHIFT_COUNTS), (bits, places) => bits * 2 ** places);
}

export function binaryRange(operator: BinaryOperator, left: Range, right: Range): Range {
  switch (operator) {
    case "+":
      return corners(left, right, (one, other) => one + other);
    case "-":
      return corners(left, right, (one, other) => one - other);
    case "*":
      return corners(left, right, (one, other) => one * other);
    case "min":
    case "max":
      return corners(left, right, Math[operator]);
    case "divide":
      return corners(clamp(left, NATURAL), clamp(right, POSITIVE), (dividend, divisor) =>
        Math.floor(dividend / divisor),
      );
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
      // The sum turns -0 into 0.
      return corners(
        left,
        clamp(right, right.max < 0 ? NEGATIVE : POSITIVE),
        (dividend, divisor) => Math[operator](dividend / divisor) + 0,
      );
    case "%":
      return { min: 0, max: Math.min(clamp(left, NATURAL).max, clamp(right, POSITIVE).max - 1) };
    case "<<":
      return wrap(scaledRange(wrap(left, S32), right), S32);
    case ">>":
      return corners(wrap(left, S32), clamp(right, SHIFT_COUNTS), (bits, places) => bits >> places);
    case ">>>":
      return corners(wrap(left, U32), clamp(right, SHIFT_COUNTS), (bits, places) => bits >>> places);
    default:
      return bitwise(operator, wrap(left, S32), wrap(right, S32));
  }
}

export function unaryRange(operator: UnaryOperator, operand: Range): Range {
  if (operator === "-") return spanning(-operand.min, -operand.max);
  if (operator === "abs")
    return { min: Math.max(operand.min, -operand.max, 0), max: Math.max(-operand.min, operand.max) };
  const { min, max } = wrap(operand, S32);
  return spanning(~min, ~max);
}

export function mulDivRange(value: Range, factor: Range, divisor: Range): Range {
  const [values, factors, divisors] = [clamp(value, NATURAL), clamp(factor, U32), clamp(divisor, POSITIVE)];
  const exact = (one: number, other: number, by: number): number =>
    Math.min(Number((BigInt(one) * BigInt(other)) / BigInt(by)), SAFE.max);
  return {
    min: exact(values.min, factors.min, divisors.max),
    max: exact(values.max, factors.max, divisors.min),
  };
}
