import type { Expression } from "../ir.js";
import { absent, comparison, integer } from "../ir-build.js";
import { refuse } from "./context.js";

export function expectBoolean(expression: Expression): Expression {
  if (expression.type.kind !== "boolean") refuse("truthiness", expression.node);
  return expression;
}

/** A struct is true unless it is absent, and an integer unless it is 0. */
export function truthOf(value: Expression): Expression {
  const { node, type } = value;
  if (type.kind !== "struct" && type.kind !== "integer") return expectBoolean(value);
  return comparison(node, value, "!=", type.kind === "integer" ? integer(node, 0) : absent(node));
}
