import type { Expression } from "../ir.js";
import { mayBeAbsent, operandsOf } from "../ir-tools.js";
import { type Range, SAFE } from "../range.js";
import { effectsOf, type Locations } from "./effects.js";

/** An expression that writes nothing, and so keeps its value until one of its `reads` is written. */
export interface Term {
  /** Equal for expressions that are spelled alike. */
  readonly key: string;
  readonly reads: Locations;
  /** What its type says. */
  readonly range: Range;
  readonly expression: Expression;
}

const keys = new WeakMap<Expression, string>();

function labelOf(expression: Expression): string | number | boolean {
  switch (expression.kind) {
    case "integer":
    case "boolean":
      return expression.value;
    case "member":
      return expression.member.name;
    case "variable":
      return expression.variable.id;
    case "field":
      return expression.field.id;
    case "checked":
      return expression.max.value;
    case "table":
      return `${expression.table.node.getSourceFile().fileName}:${expression.table.node.pos}`;
    case "call":
      return expression.routine.id;
    default:
      return "operator" in expression ? expression.operator : "";
  }
}

export function keyOf(expression: Expression): string {
  const key =
    keys.get(expression) ?? `${expression.kind} ${labelOf(expression)}(${operandsOf(expression).map(keyOf)})`;
  keys.set(expression, key);
  return key;
}

/** A pointer counts as 0 if it is null or undefined, and else as 1. */
export const ABSENT: Range = { min: 0, max: 0 };
export const PRESENT: Range = { min: 1, max: 1 };

export function declaredRange({ type }: Pick<Expression, "type">): Range {
  if (type.kind === "null") return ABSENT;
  if (type.kind === "struct") return mayBeAbsent(type) ? { min: 0, max: 1 } : PRESENT;
  return (type.kind === "integer" && type.range) || SAFE;
}

export function termOf(expression: Expression): Term | undefined {
  const { reads, writes } = effectsOf(expression);
  if (writes.size > 0 || expression.kind === "integer") return undefined;
  return { key: keyOf(expression), reads, range: declaredRange(expression), expression };
}

/** Offsets and gaps stay below this, so that their sums are exact. */
export const SMALL = 2 ** 40;

/** Splits `x + 1` into `x` and 1. */
export function splitOffset(expression: Expression): [base: Expression, offset: number] {
  if (expression.kind === "checked" || expression.kind === "required") return splitOffset(expression.operand);
  if (expression.kind !== "binary" || (expression.operator !== "+" && expression.operator !== "-"))
    return [expression, 0];
  const isSwapped = expression.operator === "+" && expression.left.kind === "integer";
  const [rest, constant] = isSwapped
    ? [expression.right, expression.left]
    : [expression.left, expression.right];
  if (constant.kind !== "integer") return [expression, 0];
  const [base, inner] = splitOffset(rest);
  const offset = expression.operator === "+" ? inner + constant.value : inner - constant.value;
  return Math.abs(offset) < SMALL ? [base, offset] : [expression, 0];
}
