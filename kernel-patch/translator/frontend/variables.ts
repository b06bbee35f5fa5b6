import { ts } from "ts-morph";
import type { Statement, Type, Variable } from "../ir.js";
import { isArray, NUMBER, reference } from "../ir-tools.js";
import { pinArray } from "./access.js";
import { expectType } from "./assignability.js";
import { type Context, refuse } from "./context.js";
import { lowerObject } from "./structs.js";
import { lowerType } from "./types.js";

export function declareVariable(
  context: Context,
  node: ts.VariableDeclaration | ts.ParameterDeclaration,
  type: Type,
  role: Variable["role"],
): Variable {
  if (!ts.isIdentifier(node.name)) refuse("unsupported-syntax", node.name, "Declare one name at a time.");
  const variable = context.newVariable(node.name.text, type, role);
  context.locals.set(node, reference(node.name, variable));
  return variable;
}

export function roleOf(list: ts.VariableDeclarationList): "const" | "let" {
  const keyword = list.getFirstToken()?.getText();
  return keyword === "const" || keyword === "let"
    ? keyword
    : refuse("unsupported-syntax", list, "Use `const` or `let`.");
}

/** In a nested block, JavaScript could make many objects where C has room for one. */
function isInOutermostBlock(node: ts.VariableDeclaration): boolean {
  const statement = node.parent.parent;
  return ts.isVariableStatement(statement) && ts.isFunctionDeclaration(statement.parent.parent);
}

function lowerVariable(context: Context, node: ts.VariableDeclaration, role: "const" | "let"): Statement[] {
  const { initializer } = node;
  if (node.exclamationToken) refuse("unsupported-syntax", node, "Give it a first value.");
  const annotated = node.type && lowerType(context, node.type);
  if (initializer && ts.isObjectLiteralExpression(initializer)) {
    if (role !== "const" || annotated?.kind !== "struct" || !isInOutermostBlock(node))
      refuse("allocation", initializer);
    const value = lowerObject(context, initializer, annotated.struct);
    return [{ kind: "declare", variable: declareVariable(context, node, annotated, "object"), value }];
  }

  const value = initializer && context.lowerExpression(initializer);
  const type = annotated ?? (value?.type.kind === "integer" ? NUMBER : value?.type);
  if (!type || type.kind === "null" || type.kind === "void") refuse("missing-type", node.name);
  if (value) expectType(value, type);
  if (!isArray(type))
    return [{ kind: "declare", variable: declareVariable(context, node, type, role), value }];

  // An array gets no variable in C: its name stands for the path to it.
  if (role !== "const" || !initializer || !ts.isIdentifier(node.name))
    refuse("unsupported-syntax", node, "Name an array with a plain `const`.");
  const { setUp, array } = pinArray(context, initializer);
  context.locals.set(node, array);
  return setUp;
}

export function lowerVariables(context: Context, list: ts.VariableDeclarationList): Statement[] {
  const role = roleOf(list);
  return list.declarations.flatMap((declaration) => lowerVariable(context, declaration, role));
}
