// An integer in C, and how much of JavaScript's value it has kept.
import type { CExpression } from "../c/ast.js";
import { word } from "../c/build.js";
import {
  bitsOf,
  commonType,
  holds,
  type IntegerType,
  isUnsigned,
  promoted,
  SUFFIXES,
} from "../integer-types.js";
import { fits, type Range, U32 } from "../range.js";

export const EXACT = Infinity;

export interface Value {
  readonly code: CExpression;
  readonly type: IntegerType;
  /** It equals JavaScript's value modulo 2 to this power: 32, 64 or `EXACT`. */
  readonly bits: number;
}

export function exactly(code: CExpression, type: IntegerType): Value {
  return { code, type, bits: EXACT };
}

/** How many low bits tell the values of a range apart, as an unsigned type reads them. */
export function bitsFor(range: Range): number {
  return fits(range, U32) ? 32 : 64;
}

/** Converts a value of the given range. A plain literal takes a suffix rather than a cast. */
export function cast(value: Value, type: IntegerType, range: Range): Value {
  const { code } = value;
  const isLiteral = code.kind === "word" && /^(\d+|0x[\da-f]+)$/.test(code.text);
  const bits = value.bits === EXACT && holds(type, range) ? EXACT : Math.min(value.bits, bitsOf(type));
  return recognise(
    {
      code: isLiteral ? word(`${code.text}${SUFFIXES[type]}`) : { kind: "cast", type, operand: code },
      type,
      bits,
    },
    range,
  );
}

/** A value that is right in every bit of a type that holds its range is simply right. */
export function recognise(value: Value, range: Range): Value {
  const type = promoted(value.type);
  return value.bits >= bitsOf(type) && holds(type, range) ? { ...value, bits: EXACT } : value;
}

/** Makes a value exact, which the bits that it has kept must allow. */
export function settle(value: Value, range: Range): Value {
  const recognised = recognise(value, range);
  if (recognised.bits === EXACT) return recognised;
  return cast(value, `${range.min < 0 ? "s" : "u"}${value.bits === 32 ? 32 : 64}`, range);
}

/** Two exact operands that C is about to convert to one type: keeps a negative one from turning positive. */
export function reconcile(left: Value, leftRange: Range, right: Value, rightRange: Range): [Value, Value] {
  if (!isUnsigned(commonType(left.type, right.type))) return [left, right];
  if (leftRange.min < 0) return [left, cast(right, "s64", rightRange)];
  return rightRange.min < 0 ? [cast(left, "s64", leftRange), right] : [left, right];
}
