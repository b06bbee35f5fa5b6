import { ts } from "ts-morph";
import type { Expression, Statement } from "../ir.js";
import { arrayTypeOf, BOOLEAN, isArray, lengthOf, NUMBER, reference } from "../ir-tools.js";
import { lowerAs } from "./assignability.js";
import { constantLiteral, isTopLevel } from "./constants.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { lowerEnum } from "./enums.js";
import { fieldOf } from "./structs.js";

export function lowerName(context: Context, node: ts.Identifier | ts.PropertyAccessExpression): Expression {
  if (node.getText() === "undefined") refuse("unsupported-syntax", node, "Use null.");
  const declaration = context.declarationOf(node);
  if (!declaration) refuseAgain(node);
  const local = context.locals.get(declaration);
  if (local) return { ...local, node };
  if (context.builtInName(declaration) === "Math")
    refuse(
      "unsupported-syntax",
      node.parent,
      "Math has only min, max, abs and floor(a / b). To round up, write divide(a + b - 1, b).",
    );
  if (isTopLevel(declaration)) {
    const { constant, value, hex } = constantLiteral(context, declaration);
    return constant.isBoolean
      ? { kind: "boolean", node, type: BOOLEAN, value: value === 1, constant }
      : { kind: "integer", node, type: NUMBER, value, hex, constant };
  }
  if (ts.isEnumMember(declaration)) {
    const owner = lowerEnum(context, declaration.parent);
    const member = owner.members[declaration.parent.members.indexOf(declaration)];
    return { kind: "member", node, type: { kind: "enum", enum: owner }, member };
  }
  if (ts.isFunctionDeclaration(declaration)) refuse("closure", node);
  // Its declaration was refused, or comes later, which the type checker reports.
  if (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) refuseAgain(node);
  return refuseAgain(node);
}

/** Whether a node names an enum or a whole module, as in `Stop.AtCap` or `limits.MAX`. */
function isNamespace(context: Context, node: ts.Expression): boolean {
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? context.declarationOf(node) : undefined;
  return declaration !== undefined && (ts.isEnumDeclaration(declaration) || ts.isSourceFile(declaration));
}

export function lowerProperty(context: Context, node: ts.PropertyAccessExpression): Expression {
  if (node.questionDotToken) refuse("unsupported-syntax", node, "Compare with null first.");
  if (isNamespace(context, node.expression)) return lowerName(context, node);
  const owner = context.lowerExpression(node.expression);
  if (isArray(owner.type))
    return node.name.text === "length" ? lengthOf(owner, node) : refuse("array-method", node.name);
  if (owner.type.kind !== "struct") refuse("type-mismatch", owner.node, "a struct");
  const field = fieldOf(owner.type.struct, node.name);
  return { kind: "field", node, type: field.type, owner, field };
}

export function lowerItem(
  context: Context,
  node: ts.Node,
  arrayNode: ts.Expression,
  index: ts.Expression,
  trusted: boolean,
): Expression {
  const array = lowerArray(context, arrayNode);
  return {
    kind: "item",
    node,
    type: arrayTypeOf(array).item,
    array,
    index: lowerAs(context, index, NUMBER),
    trusted,
  };
}

export function lowerArray(context: Context, node: ts.Expression): Expression {
  const array = context.lowerExpression(node);
  if (!isArray(array.type)) refuse("type-mismatch", node, "a Span or a List");
  return array;
}

/** Fields that hold structs or arrays are never reassigned, so only a `let` can change a path. */
function isFixed(path: Expression): boolean {
  if (path.kind === "field") return isFixed(path.owner);
  return path.kind === "variable" && path.variable.role !== "let";
}

/**
 * JavaScript evaluates an array once, while C names it at each use. This gives a path that always
 * leads to the same array, keeping the struct that holds it in a new variable if need be.
 */
export function pinArray(context: Context, node: ts.Expression): { setUp: Statement[]; array: Expression } {
  const array = lowerArray(context, node);
  if (array.kind !== "field" || array.owner.type.kind !== "struct" || isFixed(array))
    return { setUp: [], array };
  const variable = context.newVariable(array.owner.type.struct.name, array.owner.type, "const");
  return {
    setUp: [{ kind: "declare", variable, value: array.owner }],
    array: { ...array, owner: reference(array.owner.node, variable) },
  };
}
