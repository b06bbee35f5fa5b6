import type { ts } from "ts-morph";
import type { Expression, Type } from "../ir.js";
import { NUMBER } from "../ir-build.js";
import { isArray } from "../ir-tools.js";
import { showRange } from "../range.js";
import { type Context, refuse } from "./context.js";

export function describe(type: Type): string {
  if (type.kind === "integer") return type.range ? `an integer (${showRange(type.range)})` : "an integer";
  if (type.kind === "enum") return `a member of ${type.enum.name}`;
  if (type.kind === "struct") return `the struct ${type.struct.name}`;
  if (isArray(type) && type.holdsPointers) return "a local list of structs";
  if (isArray(type))
    return `a ${type.kind} of at most ${type.capacity.value} items, each ${describe(type.item)}`;
  return type.kind === "boolean" ? "a boolean" : type.kind;
}

/** Structs match by name, unlike in TypeScript. Ranges are left to the analysis, and null to the checker. */
export function isAssignable(from: Type, to: Type): boolean {
  if (to.kind === "struct")
    return from.kind === "null" || (from.kind === "struct" && from.struct === to.struct);
  if (to.kind === "enum") return from.kind === "enum" && from.enum === to.enum;
  if (!isArray(to)) return from.kind === to.kind && to.kind !== "void";
  if (!isArray(from) || from.capacity.value > to.capacity.value) return false;
  if (Boolean(from.holdsPointers) !== Boolean(to.holdsPointers)) return false;
  return isAssignable(from.item, to.item) && describe(from.item) === describe(to.item);
}

export function expectType(expression: Expression, type: Type): Expression {
  if (isArray(expression.type) && expression.type.holdsPointers && type.kind === "span")
    refuse(
      "unsupported-syntax",
      expression.node,
      "A local list of structs stays in its function: pass its items one by one.",
    );
  if (!isAssignable(expression.type, type)) refuse("type-mismatch", expression.node, describe(type));
  return expression;
}

export function lowerAs(context: Context, node: ts.Expression, type: Type): Expression {
  return expectType(context.lowerExpression(node), type);
}

/** The type of a value that is one or the other. */
export function unite(one: Type, other: Expression): Type {
  if (isArray(one) || isArray(other.type))
    refuse("unsupported-syntax", other.node, "Compare or choose the structs that hold the arrays.");
  if ("absences" in one && "absences" in other.type) {
    const fuller = one.kind === "null" ? other.type : one;
    if (fuller.kind === "struct") expectType(other, fuller);
    return { ...fuller, absences: [...new Set([...one.absences, ...other.type.absences])] };
  }
  const type = one.kind === "integer" ? NUMBER : one;
  expectType(other, type);
  return type;
}
