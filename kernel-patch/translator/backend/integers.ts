// Integer expressions. JavaScript computes exactly, and C modulo the width of its types. Sums,
// differences and products may wrap on the way, as long as the final range tells the result.
import { call, infix, word } from "../c/build.js";
import { bitsOf, commonType, holds, isUnsigned, promoted, registerFor } from "../integer-types.js";
import type { Expression, ExpressionOf } from "../ir.js";
import { hull } from "../range.js";
import { emitBitwise, emitComplement, emitShift } from "./bits.js";
import { emitDivision, emitRounding } from "./division.js";
import type { Emitter } from "./emitter.js";
import { emitCondition, emitCount, emitExpression, emitReference } from "./expressions.js";
import { emitAbs, emitExtreme } from "./extremes.js";
import { mulDivHelper, productHelper } from "./helpers.js";
import { emitLiteral } from "./literals.js";
import { emitInteger, emitModular, emitPair } from "./operands.js";
import { storageOf, storageOfResult, storageOfVariable } from "./types.js";
import { bitsFor, cast, EXACT, exactly, recognise, type Value } from "./values.js";

function emitRing(
  emitter: Emitter,
  expression: ExpressionOf<"binary">,
  operator: "+" | "-" | "*",
  bits: number,
): Value {
  const range = emitter.rangeOf(expression);
  let left = emitModular(emitter, expression.left, bits);
  const right = emitModular(emitter, expression.right, bits);
  const areExact = left.bits === EXACT && right.bits === EXACT;
  const natural = commonType(left.type, right.type);
  const mayWrap = isUnsigned(natural) && bitsOf(natural) >= bits;
  if (!(areExact && holds(natural, range)) && !mayWrap) {
    // Signed overflow is undefined, and 32 bits may be too few.
    const unsigned = Math.max(bits, bitsOf(natural)) === 32 ? "u32" : "u64";
    const leftRange = emitter.rangeOf(expression.left);
    // An operand that wrapped into a signed type would overflow it on the way back.
    const held = range.min < 0 ? hull(range, leftRange) : range;
    const wanted = areExact ? registerFor(held) : unsigned;
    // Beside a u32, C would turn an s32 straight back.
    if (!(wanted === "s32" && right.type === "u32")) left = cast(left, wanted, leftRange);
  }
  const type = commonType(left.type, right.type);
  const kept = areExact && holds(type, range) ? EXACT : Math.min(left.bits, right.bits, bitsOf(type));
  return recognise({ code: infix(left.code, operator, right.code), type, bits: kept }, range);
}

function emitNegation(emitter: Emitter, expression: ExpressionOf<"unary">): Value {
  const range = emitter.rangeOf(expression);
  const plain = emitInteger(emitter, expression.operand);
  const isSafe = !isUnsigned(promoted(plain.type)) && holds(promoted(plain.type), range);
  const operand = isSafe ? plain : cast(plain, "s64", emitter.rangeOf(expression.operand));
  return exactly({ kind: "prefix", operator: "-", operand: operand.code }, promoted(operand.type));
}

function emitBinary(emitter: Emitter, expression: ExpressionOf<"binary">, bits: number): Value {
  const { operator } = expression;
  switch (operator) {
    case "+":
    case "-":
    case "*":
      return emitRing(emitter, expression, operator, bits);
    case "divide":
    case "%":
      return emitDivision(emitter, expression);
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
      return emitRounding(emitter, expression, operator);
    case "min":
    case "max":
      return emitExtreme(emitter, expression, operator);
    case "&":
    case "|":
    case "^":
      return emitBitwise(emitter, expression, operator);
    default:
      return emitShift(emitter, expression);
  }
}

export function emitOperation(emitter: Emitter, expression: Expression, bits: number): Value {
  switch (expression.kind) {
    case "integer": {
      const { text, type } = emitLiteral(emitter, expression);
      return exactly(word(text), type);
    }
    case "variable":
      return exactly(emitReference(emitter, expression), storageOfVariable(emitter, expression.variable));
    case "length":
      return exactly(emitCount(emitter, expression.array), "u32");
    case "call":
      return exactly(emitReference(emitter, expression), storageOfResult(emitter, expression.routine));
    case "ordinal":
      return exactly(emitExpression(emitter, expression.operand), "u32");
    case "product":
      return exactly(
        call(
          productHelper(emitter),
          emitExpression(emitter, expression.left),
          emitExpression(emitter, expression.right),
        ),
        "s64",
      );
    case "required":
    case "checked":
      return emitModular(emitter, expression.operand, Math.min(bits, bitsFor(emitter.rangeOf(expression))));
    case "unary":
      if (expression.operator === "-") return emitNegation(emitter, expression);
      return expression.operator === "~" ? emitComplement(emitter, expression) : emitAbs(emitter, expression);
    case "binary":
      return emitBinary(emitter, expression, bits);
    case "mulDiv": {
      const operands = [expression.value, expression.factor, expression.divisor].map((operand) =>
        emitExpression(emitter, operand),
      );
      return exactly(call(mulDivHelper(emitter), ...operands), "u64");
    }
    case "conditional": {
      const condition = emitCondition(emitter, expression.condition);
      const [whenTrue, whenFalse] = emitPair(emitter, expression.whenTrue, expression.whenFalse);
      return exactly(
        { kind: "conditional", condition, whenTrue: whenTrue.code, whenFalse: whenFalse.code },
        commonType(whenTrue.type, whenFalse.type),
      );
    }
    default:
      return exactly(emitReference(emitter, expression), storageOf(expression.type));
  }
}
