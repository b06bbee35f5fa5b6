import type { CExpression } from "../c/ast.js";
import { addressOf, call, infix, memberOf, not, word } from "../c/build.js";
import type { Expression, ExpressionOf } from "../ir.js";
import { lengthOf, MIRRORED } from "../ir-build.js";
import { arrayTypeOf, isArray } from "../ir-tools.js";
import type { Emitter } from "./emitter.js";
import { SCRATCH } from "./names.js";
import { emitInteger, emitPair } from "./operands.js";
import { emitStandIn } from "./stand-ins.js";
import { emitFailed, emitFails, emitInterrupted, emitOverspends, hiddenArguments } from "./watch.js";

/** The length of an array, which is always a field, a parameter or a table. */
export function emitCount(emitter: Emitter, array: Expression): CExpression {
  if (array.kind === "field")
    return memberOf(emitExpression(emitter, array.owner), emitter.countNameOf(array.field));
  if (array.kind === "variable") return word(emitter.countNameOf(array.variable));
  if (array.kind === "table") return emitExpression(emitter, lengthOf(array));
  throw new TypeError(`a ${array.kind} is no array`);
}

/** What C passes or stores for a value: an array takes two. */
export function emitParts(emitter: Emitter, value: Expression): CExpression[] {
  return [emitExpression(emitter, value), ...(isArray(value.type) ? [emitCount(emitter, value)] : [])];
}

/** A variable, field, item or call. A struct always comes out as a pointer. */
export function emitReference(emitter: Emitter, expression: Expression): CExpression {
  switch (expression.kind) {
    case "variable": {
      const name = word(emitter.nameOf(expression.variable));
      return expression.variable.role === "object" ? addressOf(name) : name;
    }
    case "table":
      return word(emitter.nameOf(expression.table));
    case "scratch":
      return word(SCRATCH);
    case "field":
      return memberOf(emitExpression(emitter, expression.owner), emitter.nameOf(expression.field));
    case "item": {
      const item: CExpression = {
        kind: "subscript",
        array: emitExpression(emitter, expression.array),
        index: emitExpression(emitter, expression.index),
      };
      return expression.type.kind === "struct" && !arrayTypeOf(expression.array).holdsPointers
        ? addressOf(item)
        : item;
    }
    case "call":
      return call(
        emitter.nameOf(expression.routine),
        ...hiddenArguments(emitter, expression.routine),
        ...expression.args.flatMap((value) => emitParts(emitter, value)),
      );
    default:
      throw new TypeError(`a ${expression.kind} refers to nothing`);
  }
}

function emitComparison(
  emitter: Emitter,
  { operator, left, right }: ExpressionOf<"comparison">,
): CExpression {
  if (left.type.kind === "integer") {
    const [one, other] = emitPair(emitter, left, right);
    // The kernel's style has the constant on the right.
    return left.kind === "integer" && right.kind !== "integer"
      ? infix(other.code, MIRRORED[operator], one.code)
      : infix(one.code, operator, other.code);
  }
  // `!p` for `p === null`, and `b` for `b === true`.
  const isPlain = (side: Expression): boolean =>
    side.kind === "null" || (side.kind === "boolean" && !side.constant);
  const [subject, constant] = isPlain(left) ? [right, left] : [left, right];
  if (!isPlain(constant))
    return infix(emitExpression(emitter, left), operator, emitExpression(emitter, right));
  const isTrue = constant.kind === "boolean" && constant.value;
  return isTrue === (operator === "==")
    ? emitExpression(emitter, subject)
    : not(emitExpression(emitter, subject));
}

/** A bare pointer serves as a condition, but is no `bool` to compare, store or choose. */
function asBoolean(expression: Expression, code: CExpression): CExpression {
  if (expression.kind !== "comparison" || expression.operator !== "!=") return code;
  return expression.left.kind === "null" || expression.right.kind === "null" ? not(not(code)) : code;
}

/** An expression of which only the truth matters. */
export function emitCondition(emitter: Emitter, expression: Expression): CExpression {
  const code =
    expression.kind === "comparison"
      ? emitComparison(emitter, expression)
      : emitExpression(emitter, expression);
  return negated(negated(code)) ?? code;
}

/** The `x` of `!x`. */
function negated(code: CExpression | undefined): CExpression | undefined {
  return code?.kind === "prefix" && code.operator === "!" ? code.operand : undefined;
}

export function emitExpression(emitter: Emitter, expression: Expression): CExpression {
  if (expression.type.kind === "integer") return emitInteger(emitter, expression).code;
  switch (expression.kind) {
    case "boolean":
      return word(expression.constant ? emitter.nameOf(expression.constant) : `${expression.value}`);
    case "null":
      return word(emitter.from("stddef", "NULL"));
    case "member":
      return word(emitter.nameOf(expression.member));
    case "not":
      return not(emitCondition(emitter, expression.operand));
    case "logical":
      return infix(
        emitCondition(emitter, expression.left),
        expression.operator,
        emitCondition(emitter, expression.right),
      );
    case "comparison":
      return asBoolean(expression, emitComparison(emitter, expression));
    case "conditional": {
      const [whenTrue, whenFalse] = [expression.whenTrue, expression.whenFalse].map((arm) =>
        emitExpression(emitter, arm),
      );
      return {
        kind: "conditional",
        condition: emitCondition(emitter, expression.condition),
        whenTrue,
        whenFalse,
      };
    }
    case "fails":
      return emitFails(emitter, emitCondition(emitter, expression.condition), expression.place);
    case "overspends":
      return emitOverspends(emitter, expression);
    case "interrupted":
      return emitInterrupted(emitter, expression);
    case "failed":
      return emitFailed(emitter);
    case "standIn":
      return emitStandIn(emitter, expression.struct);
    case "object": {
      const members = expression.values.flatMap(({ field, value }) =>
        emitParts(emitter, value).map((part, index) => ({
          name: index === 0 ? emitter.nameOf(field) : emitter.countNameOf(field),
          value: part,
        })),
      );
      return { kind: "initializer", type: `struct ${emitter.nameOf(expression.struct)}`, members };
    }
    default:
      return emitReference(emitter, expression);
  }
}
