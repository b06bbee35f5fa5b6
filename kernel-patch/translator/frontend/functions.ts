import { ts } from "ts-morph";
import type { Routine, Type, Variable } from "../ir.js";
import { isArray } from "../ir-tools.js";
import { commentOf } from "./comments.js";
import { type Context, refuse } from "./context.js";
import { lowerStoredType } from "./types.js";
import { declareVariable } from "./variables.js";

function lowerParameter(context: Context, node: ts.ParameterDeclaration): Variable {
  if (node.dotDotDotToken || node.questionToken || node.initializer || node.name.getText() === "this")
    refuse("unsupported-syntax", node, "Write a parameter as `name: Type`, and always pass it.");
  if (!node.type) refuse("missing-type", node.name);
  const type = lowerStoredType(context, node.type);
  if (type.kind === "list")
    refuse("unsupported-type", node.type, "Pass the struct that holds the list, or take a Span to read it.");
  return declareVariable(context, node, type, "parameter");
}

function lowerResult(context: Context, node: ts.TypeNode): Type {
  if (node.kind === ts.SyntaxKind.VoidKeyword) return { kind: "void" };
  const type = lowerStoredType(context, node);
  if (isArray(type)) refuse("unsupported-type", node, "Return the struct that holds the array.");
  return type;
}

/** Lowers a function when it is first called, so that callees are finished before their callers. */
export function lowerFunction(context: Context, node: ts.FunctionDeclaration): Routine {
  const known = context.routines.get(node);
  if (known) return known;
  const isAsync = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async;
  if (!node.name || !node.body || node.asteriskToken || node.typeParameters || isAsync) {
    refuse(
      "unsupported-syntax",
      node.name ?? node,
      "Write a plain named function, with a body and no type parameters.",
    );
  }
  if (!node.type) refuse("missing-type", node.name);

  const name = node.name.text;
  const parameters = node.parameters.map((parameter) => lowerParameter(context, parameter));
  const returns = lowerResult(context, node.type);
  context.callers.push({ node, name, returns });
  const body = context.lowerBody(node.body);
  context.callers.pop();

  const routine = { name, node: node.name, comment: commentOf(node), parameters, returns, body };
  context.routines.set(node, routine);
  return routine;
}
