// Gives names to values: a plain name, or a pattern that takes a struct or an array apart.
import { ts } from "ts-morph";
import type { Block, Expression, Statement, Type, Variable } from "../ir.js";
import { integer, itemOf, newVariable, reference, typeToHold } from "../ir-build.js";
import { arrayTypeOf, isArray } from "../ir-tools.js";
import { pinArray, pinStruct, propertyOf } from "./access.js";
import { expectType } from "./assignability.js";
import { type Context, refuse } from "./context.js";

export type Binding = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;
export type Role = "const" | "let";

export function declareVariable(
  context: Context,
  node: Binding,
  type: Type,
  role: Variable["role"],
): Variable {
  const name = ts.isIdentifier(node.name)
    ? node.name.text
    : type.kind === "struct"
      ? type.struct.name
      : "items";
  const variable = newVariable(name, type, role);
  context.locals.set(node, reference(node.name, variable));
  return variable;
}

export function elementsOf(pattern: ts.BindingPattern): (ts.BindingElement | undefined)[] {
  return pattern.elements.map((element) => {
    if (ts.isOmittedExpression(element)) return undefined;
    if (element.dotDotDotToken) refuse("unsupported-syntax", element, "Name each part that you need.");
    if (element.initializer)
      refuse("unsupported-syntax", element, "Give the default with `??`, in a `const` of its own.");
    return element;
  });
}

export function bindPattern(
  context: Context,
  pattern: ts.BindingPattern,
  whole: Expression,
  role: Role,
): Block {
  const { setUp, value } = isArray(whole.type) ? pinArray(whole) : pinStruct(whole);
  const parts = elementsOf(pattern).flatMap((element, index) => {
    if (!element) return [];
    if (ts.isArrayBindingPattern(pattern)) {
      if (!isArray(value.type)) refuse("type-mismatch", whole.node, "a Span or a List");
      if (arrayTypeOf(value).isDerived)
        refuse(
          "unsupported-syntax",
          element,
          `It may be undefined: write \`items[${index}]\` or \`items.at(${index})\`.`,
        );
      return bind(context, element, itemOf(element, value, integer(element, index)), role);
    }
    const key = element.propertyName ?? element.name;
    if (!ts.isIdentifier(key)) refuse("unsupported-syntax", key, "Name the field.");
    return bind(context, element, propertyOf(value, key, element), role);
  });
  return [...setUp, ...parts];
}

export function bind(context: Context, node: Binding, value: Expression, role: Role, declared?: Type): Block {
  const type = declared ?? typeToHold(value);
  if (type.kind === "null" || type.kind === "void") refuse("missing-type", node.name);
  if (!isArray(value.type) || !value.type.holdsPointers) expectType(value, type);
  if (!ts.isIdentifier(node.name)) return bindPattern(context, node.name, value, role);
  if (!isArray(type)) {
    const declaration: Statement = {
      kind: "declare",
      variable: declareVariable(context, node, type, role),
      value,
    };
    return [declaration];
  }

  // An array gets no variable in C: its name stands for the path to it.
  if (role !== "const") refuse("unsupported-syntax", node, "Name an array with a plain `const`.");
  const pinned = pinArray(value);
  context.locals.set(node, pinned.value);
  return pinned.setUp;
}
