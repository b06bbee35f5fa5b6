import { call, infix } from "../c/build.js";
import { bitsOf, commonType } from "../integer-types.js";
import type { Expression, ExpressionOf } from "../ir.js";
import { fits, U32 } from "../range.js";
import type { Emitter } from "./emitter.js";
import { remainderHelper } from "./helpers.js";
import { emitInteger } from "./operands.js";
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
