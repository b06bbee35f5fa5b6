import { call, infix } from "../c/build.js";
import { bitsOf, commonType, promoted } from "../integer-types.js";
import type { Expression, ExpressionOf, Rounding } from "../ir.js";
import { fits, S32, U32 } from "../range.js";
import type { Emitter } from "./emitter.js";
import { remainderHelper } from "./helpers.js";
import { emitInteger } from "./operands.js";
import { roundingHelper } from "./rounding-helpers.js";
import { cast, exactly, type Value } from "./values.js";

/** Neither operand is negative. A 32-bit kernel has `/` and `%` only for 32-bit types. */
export function emitDivision(emitter: Emitter, { operator, left, right }: ExpressionOf<"binary">): Value {
  const isSmall = (operand: Expression): boolean => fits(emitter.rangeOf(operand), U32);
  if (isSmall(left) && isSmall(right)) {
    const [dividend, divisor] = [left, right].map((operand) => {
      const value = emitInteger(emitter, operand);
      return bitsOf(value.type) === 64 ? cast(value, "u32", emitter.rangeOf(operand)) : value;
    });
    return exactly(
      infix(dividend.code, operator === "%" ? "%" : "/", divisor.code),
      commonType(dividend.type, divisor.type),
    );
  }
  const callee =
    operator === "%"
      ? remainderHelper(emitter)
      : emitter.from("math64", isSmall(right) ? "div_u64" : "div64_u64");
  return exactly(call(callee, emitInteger(emitter, left).code, emitInteger(emitter, right).code), "u64");
}

/** `Math.floor(a / b)` and its kin. With no negative operand, rounding down is plain division. */
export function emitRounding(
  emitter: Emitter,
  expression: ExpressionOf<"binary">,
  rounding: Rounding,
): Value {
  const operands = [expression.left, expression.right];
  const ranges = operands.map((operand) => emitter.rangeOf(operand));
  if ((rounding === "floor" || rounding === "trunc") && ranges.every(({ min }) => min >= 0))
    return emitDivision(emitter, expression);
  const values = operands.map((operand) => emitInteger(emitter, operand));
  if (rounding === "trunc" && ranges.every((range) => fits(range, { ...S32, min: -S32.max }))) {
    const [dividend, divisor] = values.map((value, index) =>
      promoted(value.type) === "s32" ? value : cast(value, "s32", ranges[index]),
    );
    return exactly(infix(dividend.code, "/", divisor.code), "s32");
  }
  const callee =
    rounding === "trunc" ? emitter.from("math64", "div64_s64") : roundingHelper(emitter, rounding);
  return exactly(call(callee, ...values.map(({ code }) => code)), "s64");
}
