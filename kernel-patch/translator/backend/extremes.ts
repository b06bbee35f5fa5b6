import { call, word } from "../c/build.js";
import { holds, promoted, registerFor } from "../integer-types.js";
import type { ExpressionOf } from "../ir.js";
import { hull } from "../range.js";
import type { Emitter } from "./emitter.js";
import { emitInteger } from "./operands.js";
import { cast, exactly, type Value } from "./values.js";

/** The kernel's min() and max() want operands of one type, and its style wants min_t() for a cast. */
export function emitExtreme(
  emitter: Emitter,
  expression: ExpressionOf<"binary">,
  name: "min" | "max",
): Value {
  const operands = [emitInteger(emitter, expression.left), emitInteger(emitter, expression.right)];
  const codes = operands.map(({ code }) => code);
  if (operands[0].type === operands[1].type && codes.every(({ kind }) => kind !== "cast")) {
    return exactly(call(emitter.from("minmax", name), ...codes), promoted(operands[0].type));
  }
  const type = registerFor(hull(emitter.rangeOf(expression.left), emitter.rangeOf(expression.right)));
  return exactly(call(emitter.from("minmax", `${name}_t`), word(type), ...codes), type);
}

/** The kernel's abs() keeps the width of its operand, which the most negative value overflows. */
export function emitAbs(emitter: Emitter, { operand }: ExpressionOf<"unary">): Value {
  const range = emitter.rangeOf(operand);
  const value = emitInteger(emitter, operand);
  if (range.min >= 0) return value;
  const { code, type } = holds(promoted(value.type), { min: 0, max: -range.min })
    ? value
    : cast(value, "s64", range);
  return exactly(call(emitter.from("math", "abs"), code), promoted(type));
}
