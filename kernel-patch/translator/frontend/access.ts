import { ts } from "ts-morph";
import type { Block, Expression } from "../ir.js";
import { absent, BOOLEAN, itemOf, kept, lengthOf, literal, NUMBER, pointerTo } from "../ir-build.js";
import { arrayTypeOf, isArray, mayBeAbsent } from "../ir-tools.js";
import { lowerAs } from "./assignability.js";
import { constantLiteral, isTopLevel } from "./constants.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { lowerEnumMember } from "./enums.js";
import { isFractionalConstant } from "./fraction-constants.js";
import { insteadOfMath, insteadOfMethod } from "./instead.js";
import { fieldOf } from "./structs.js";
import { functionOf, isMethodCall, type MethodCall } from "./syntax.js";
import { lowerTableName, lowerTableProperty } from "./tables.js";

export function lowerName(context: Context, node: ts.Identifier | ts.PropertyAccessExpression): Expression {
  const declaration = context.declarationOf(node);
  if (!declaration) return node.getText() === "undefined" ? absent(node, "undefined") : refuseAgain(node);
  const local = context.locals.get(declaration);
  if (local) return { ...local, node };
  if (context.builtInName(declaration) === "Math") {
    const name = ts.isPropertyAccessExpression(node.parent) ? node.parent.name.text : "";
    refuse("unsupported-syntax", node.parent, insteadOfMath(name));
  }
  if (ts.isEnumMember(declaration)) return lowerEnumMember(context, node, declaration);
  if (functionOf(declaration)) refuse("closure", node);
  // Its declaration was refused, or comes later, which the type checker reports.
  if (!isTopLevel(declaration) || declaration.getSourceFile() === context.sources.library) refuseAgain(node);
  if (isFractionalConstant(context, declaration)) refuse("not-an-integer", node);
  const table = lowerTableName(context, node);
  if (table) return table;
  const named = constantLiteral(context, declaration);
  const { constant, value } = named;
  return constant.isBoolean
    ? { kind: "boolean", node, type: BOOLEAN, value: value === 1, constant }
    : literal(node, named);
}

/** Whether a node names an enum or a whole module, as in `Stop.AtCap` or `limits.MAX`. */
function isNamespace(context: Context, node: ts.Expression): boolean {
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? context.declarationOf(node) : undefined;
  return declaration !== undefined && (ts.isEnumDeclaration(declaration) || ts.isSourceFile(declaration));
}

/** `items.name(…)`, and not a function of a module. */
export function isArrayMethod(context: Context, node: ts.Node, ...names: string[]): node is MethodCall {
  return isMethodCall(node, ...names) && !isNamespace(context, node.expression.expression);
}

export function propertyOf(owner: Expression, name: ts.MemberName, node: ts.Node): Expression {
  if (isArray(owner.type))
    return name.text === "length"
      ? lengthOf(owner, node)
      : refuse("array-method", name, insteadOfMethod(name.text));
  if (owner.type.kind !== "struct") refuse("type-mismatch", owner.node, "a struct");
  const field = fieldOf(owner.type.struct, name);
  return { kind: "field", node, type: field.type, owner, field };
}

export function lowerProperty(context: Context, node: ts.PropertyAccessExpression): Expression {
  if (isNamespace(context, node.expression)) return lowerName(context, node);
  return (
    lowerTableProperty(context, node) ?? propertyOf(context.lowerExpression(node.expression), node.name, node)
  );
}

export function lowerItem(
  context: Context,
  node: ts.Node,
  arrayNode: ts.Expression,
  index: ts.Expression,
  isClaimed: boolean,
): Expression {
  const array = lowerArray(context, arrayNode);
  return itemOf(node, array, lowerAs(context, index, NUMBER), isClaimed || arrayTypeOf(array).isDerived);
}

export function lowerArray(context: Context, node: ts.Expression): Expression {
  const array = context.lowerExpression(node);
  if (!isArray(array.type)) refuse("type-mismatch", node, "a Span or a List");
  return array;
}

/** Fields that hold structs or arrays are never reassigned, so only a `let` can change a path. */
function isFixed(path: Expression): boolean {
  if (mayBeAbsent(path.type)) return false;
  if (path.kind === "field") return isFixed(path.owner);
  return path.kind === "scratch" || (path.kind === "variable" && path.variable.role !== "let");
}

export interface Pinned {
  readonly setUp: Block;
  readonly value: Expression;
}

/** A path that always leads to the same struct, which is there. It takes a new variable if need be. */
export function pinStruct(value: Expression): Pinned {
  if (value.type.kind !== "struct" || isFixed(value)) return { setUp: [], value };
  const { struct } = value.type;
  const held = kept(value, struct.name, "const", pointerTo(struct));
  return { setUp: held.steps, value: held.value };
}

/** JavaScript evaluates an array once, while C names it at each use. This gives a path that is safe for that. */
export function pinArray(array: Expression): Pinned {
  if (array.kind === "sequence") {
    const { setUp, value } = pinArray(array.value);
    return { setUp: [...array.steps, ...setUp], value };
  }
  if (array.kind !== "field") return { setUp: [], value: array };
  const { setUp, value: owner } = pinStruct(array.owner);
  return { setUp, value: { ...array, owner } };
}
