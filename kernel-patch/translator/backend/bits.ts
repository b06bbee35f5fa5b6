// JavaScript's bit operators see the low 32 bits of their operands, and give a signed result for
// all but `>>>`.
import { scaledRange } from "../analysis/arithmetic.js";
import { infix } from "../c/build.js";
import { commonType, holds, isUnsigned, promoted } from "../integer-types.js";
import type { Expression, ExpressionOf } from "../ir.js";
import { fits, type Range, S32, U32 } from "../range.js";
import type { Emitter } from "./emitter.js";
import { emitInteger, emitModular } from "./operands.js";
import { cast, EXACT, exactly, type Value } from "./values.js";

const NATURAL_S32: Range = { min: 0, max: S32.max };

function isZero(expression: Expression): boolean {
  return expression.kind === "integer" && expression.value === 0 && !expression.constant;
}

/** The low bits of an expression, and a test of whether they are its whole value, within a range. */
function lowBits(
  emitter: Emitter,
  expression: Expression,
): Value & { readonly isWithin: (range: Range) => boolean } {
  const value = emitModular(emitter, expression, 32);
  return { ...value, isWithin: (range) => value.bits === EXACT && fits(emitter.rangeOf(expression), range) };
}

export function emitComplement(emitter: Emitter, { operand }: ExpressionOf<"unary">): Value {
  const { code, type } = lowBits(emitter, operand);
  return { code: { kind: "prefix", operator: "~", operand: code }, type: promoted(type), bits: 32 };
}

export function emitBitwise(
  emitter: Emitter,
  expression: ExpressionOf<"binary">,
  operator: "&" | "|" | "^",
): Value {
  const left = lowBits(emitter, expression.left);
  if (operator === "|" && isZero(expression.right)) return { ...left, bits: left.isWithin(S32) ? EXACT : 32 };
  const right = lowBits(emitter, expression.right);
  const clearsHighBits =
    operator === "&"
      ? left.isWithin(NATURAL_S32) || right.isWithin(NATURAL_S32)
      : left.isWithin(NATURAL_S32) && right.isWithin(NATURAL_S32);
  return {
    code: infix(left.code, operator, right.code),
    type: commonType(left.type, right.type),
    bits: clearsHighBits ? EXACT : 32,
  };
}

export function emitShift(emitter: Emitter, expression: ExpressionOf<"binary">): Value {
  const { operator } = expression;
  const range = emitter.rangeOf(expression.left);
  const left = lowBits(emitter, expression.left);
  if (operator === ">>>" && isZero(expression.right))
    return { ...left, bits: left.isWithin(U32) ? EXACT : 32 };
  const count = emitInteger(emitter, expression.right).code;

  if (operator === "<<") {
    // Shifting into or out of the sign bit is undefined.
    const isSmall =
      left.isWithin(NATURAL_S32) && holds("s32", scaledRange(range, emitter.rangeOf(expression.right)));
    const { code, type } = isSmall || isUnsigned(promoted(left.type)) ? left : cast(left, "u32", range);
    return { code: infix(code, "<<", count), type: promoted(type), bits: isSmall ? EXACT : 32 };
  }
  const [wanted, limit] = operator === ">>" ? (["s32", S32] as const) : (["u32", U32] as const);
  const { code, type } =
    left.isWithin(limit) || promoted(left.type) === wanted ? left : cast(left, wanted, range);
  return exactly(infix(code, ">>", count), promoted(type));
}
