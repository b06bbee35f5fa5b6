import { ts } from "ts-morph";
import type { Block, Type } from "../ir.js";
import { assign, kept, plainestValue, reference, truth, typeToHold, when } from "../ir-build.js";
import { isArray } from "../ir-tools.js";
import { bind, declareVariable, elementsOf, type Role } from "./bindings.js";
import { type Context, type Maybe, refuse } from "./context.js";
import { INSTEAD_OF } from "./instead.js";
import { lowerMaybe } from "./optional.js";
import { newLocalList } from "./scratch.js";
import { lowerObject } from "./structs.js";
import { bare, functionOf } from "./syntax.js";
import { lowerType } from "./types.js";

export function roleOf(list: ts.VariableDeclarationList): Role {
  const keyword = list.getFirstToken()?.getText();
  return keyword === "const" || keyword === "let"
    ? keyword
    : refuse("unsupported-syntax", list, "Use `const` or `let`.");
}

/** In a nested block, JavaScript could make many objects where C has room for one. */
function isInOutermostBlock(node: ts.VariableDeclaration): boolean {
  const statement = node.parent.parent;
  const owner = statement.parent.parent;
  return ts.isVariableStatement(statement) && ts.isFunctionLike(owner) && !ts.isCallExpression(owner.parent);
}

function lowerStackObject(
  context: Context,
  node: ts.VariableDeclaration,
  object: ts.ObjectLiteralExpression,
  role: Role,
  type?: Type,
): Block {
  if (role !== "const" || type?.kind !== "struct" || !isInOutermostBlock(node) || !ts.isIdentifier(node.name))
    refuse("allocation", object, INSTEAD_OF.object);
  const value = lowerObject(context, object, type.struct);
  return [{ kind: "declare", variable: declareVariable(context, node, value.type, "object"), value }];
}

function lowerLocalList(
  context: Context,
  node: ts.VariableDeclaration,
  array: ts.ArrayLiteralExpression,
  role: Role,
): Block {
  const isBounded = node.type && !ts.isArrayTypeNode(node.type);
  const type = node.type && isBounded ? lowerType(context, node.type) : undefined;
  if (role !== "const" || type?.kind !== "list" || array.elements.length > 0 || !ts.isIdentifier(node.name))
    refuse("allocation", array, INSTEAD_OF.array);
  const { steps, value } = newLocalList(context, node, node.name.text, type);
  context.locals.set(node, value);
  return steps;
}

/** `const [low, high] = [a, b]` */
function lowerTuple(
  context: Context,
  pattern: ts.ArrayBindingPattern,
  { elements }: ts.ArrayLiteralExpression,
  role: Role,
): Block {
  const names = elementsOf(pattern);
  return elements.flatMap((element, index) => {
    const name = names[index] ?? refuse("unsupported-syntax", element, "Give it a name, or leave it out.");
    return bind(context, name, context.lowerExpression(element), role);
  });
}

/** It takes two variables in C: whether there is a value, and the value. */
function lowerMaybeVariable(
  context: Context,
  node: ts.VariableDeclaration,
  { present, value }: Required<Maybe>,
): Block {
  if (!ts.isIdentifier(node.name) || isArray(value.type))
    refuse("may-be-undefined", node.initializer ?? node);
  const flag = kept(truth(node, false), `has_${node.name.text}`, "let");
  const variable = declareVariable(context, node, typeToHold(value), "let");
  context.flags.set(node, flag.value);
  return [
    ...flag.steps,
    { kind: "declare", variable, value: plainestValue(node, value.type) },
    when(present, [assign(reference(node, variable), value), assign(flag.value, truth(node, true))]),
  ];
}

function lowerVariable(context: Context, node: ts.VariableDeclaration, role: Role): Block {
  if (node.exclamationToken) refuse("unsupported-syntax", node, "Give it a first value.");
  const initializer = node.initializer && bare(node.initializer);
  // A function is lowered when it is first called.
  if (initializer && functionOf(node)) return role === "const" ? [] : refuse("closure", initializer);
  if (initializer && ts.isArrayLiteralExpression(initializer)) {
    if (ts.isArrayBindingPattern(node.name)) return lowerTuple(context, node.name, initializer, role);
    if (node.type || initializer.elements.length === 0)
      return lowerLocalList(context, node, initializer, role);
  }
  const declared = node.type && lowerType(context, node.type);
  if (initializer && ts.isObjectLiteralExpression(initializer))
    return lowerStackObject(context, node, initializer, role, declared);
  if (!initializer) {
    if (!declared) refuse("missing-type", node.name);
    if (isArray(declared)) refuse("unsupported-syntax", node, "Name an array with a plain `const`.");
    // JavaScript starts it as undefined, and TypeScript lets it be read so if its type allows.
    const startsAbsent = declared.kind === "struct" && declared.absences.includes("undefined");
    const value = startsAbsent ? plainestValue(node, declared) : undefined;
    return [{ kind: "declare", variable: declareVariable(context, node, declared, role), value }];
  }
  // With a declared type or a `let`, TypeScript sees to it that the value is not undefined.
  if (declared || role === "let")
    return bind(context, node, context.lowerExpression(initializer), role, declared);
  const { present, value } = lowerMaybe(context, initializer);
  return present ? lowerMaybeVariable(context, node, { present, value }) : bind(context, node, value, role);
}

export function lowerVariables(context: Context, list: ts.VariableDeclarationList): Block {
  const role = roleOf(list);
  return list.declarations.flatMap((declaration) => lowerVariable(context, declaration, role));
}
