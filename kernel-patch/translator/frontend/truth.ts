import type { Expression } from "../ir.js";
import { absent, comparison, integer } from "../ir-build.js";
import { isPlain, mayBeAbsent } from "../ir-tools.js";
import { refuse } from "./context.js";

export function expectBoolean(expression: Expression): Expression {
  if (expression.type.kind !== "boolean") refuse("truthiness", expression.node);
  return expression;
}

/** For `test ? pointer : undefined`, the test. A compiler warns of testing an item's address. */
export function presenceOf(value: Expression): Expression | undefined {
  if (value.kind !== "conditional" || value.whenFalse.kind !== "null") return undefined;
  const { condition, whenTrue } = value;
  return !mayBeAbsent(whenTrue.type) && isPlain(whenTrue) ? condition : undefined;
}

/** A struct is true unless it is absent, and an integer unless it is 0. */
export function truthOf(value: Expression): Expression {
  const { node, type } = value;
  if (type.kind !== "struct" && type.kind !== "integer") return expectBoolean(value);
  return (
    presenceOf(value) ??
    comparison(node, value, "!=", type.kind === "integer" ? integer(node, 0) : absent(node))
  );
}
