import { ts } from "ts-morph";
import type { Block, Expression } from "../ir.js";
import { binary, NUMBER } from "../ir-build.js";
import { isArrayMethod, lowerItem, pinArray } from "./access.js";
import { lowerAs } from "./assignability.js";
import { lowerLiteral } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { DERIVATIONS, lowerDerivation } from "./derived-arrays.js";
import { lowerRounded } from "./fractions.js";
import { callOf } from "./functions.js";
import { argumentsOf, LIST_CHANGES, lowerAppend, lowerListChange, lowerRemoveAt } from "./list-changes.js";
import { lowerDefined } from "./optional.js";
import { lowerSearch, SEARCHES } from "./searches.js";
import { functionOf } from "./syntax.js";

const NO_VALUE = "It has no value here: make it a statement of its own.";

/** Of subset.ts or of Math. */
function builtInCalled(context: Context, { expression }: ts.CallExpression): string | undefined {
  const declaration = context.declarationOf(expression);
  const isMethod = declaration && ts.isInterfaceDeclaration(declaration.parent);
  return isMethod ? undefined : context.builtInName(declaration);
}

function lowerBuiltIn(context: Context, node: ts.CallExpression, name: string): Expression {
  const spread = node.arguments.find(ts.isSpreadElement);
  if (spread)
    refuse(
      "unsupported-syntax",
      spread,
      `Write \`${spread.expression.getText()}.reduce((a, b) => ${node.expression.getText()}(a, b), first)\`.`,
    );
  const integers = (count: number): Expression[] =>
    argumentsOf(node, count).map((argument) => lowerAs(context, argument, NUMBER));
  switch (name) {
    case "min":
    case "max":
      return integers(Math.max(node.arguments.length, 1)).reduce((left, right) =>
        binary(node, name, left, right),
      );
    case "abs":
      return { kind: "unary", node, type: NUMBER, operator: "abs", operand: integers(1)[0] };
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
      return lowerRounded(context, node, name, argumentsOf(node, 1)[0]);
    case "divide":
    case "remainder": {
      const [dividend, divisor] = integers(2);
      return binary(node, name === "divide" ? name : "%", dividend, divisor);
    }
    case "mulDiv": {
      const [value, factor, divisor] = integers(3);
      return { kind: "mulDiv", node, type: NUMBER, value, factor, divisor };
    }
    case "checked": {
      const [value, max] = argumentsOf(node, 2);
      const operand = lowerAs(context, value, NUMBER);
      return { kind: "checked", node, type: NUMBER, operand, max: lowerLiteral(context, max) };
    }
    case "at": {
      const [array, index] = argumentsOf(node, 2);
      return lowerItem(context, node, array, index, true);
    }
    default:
      return refuse("unsupported-syntax", node, NO_VALUE);
  }
}

export function lowerCall(context: Context, node: ts.CallExpression): Expression {
  const builtIn = builtInCalled(context, node);
  if (builtIn) return lowerBuiltIn(context, node, builtIn);
  if (isArrayMethod(context, node, ...SEARCHES)) return lowerSearch(context, node);
  if (isArrayMethod(context, node, ...DERIVATIONS)) return lowerDerivation(context, node);
  if (isArrayMethod(context, node, "at", "find")) return lowerDefined(context, node);
  if (isArrayMethod(context, node, ...LIST_CHANGES)) refuse("unsupported-syntax", node, NO_VALUE);

  const declared = functionOf(context.declarationOf(node.expression))?.parameters ?? [];
  const defaults = declared.slice(node.arguments.length).flatMap(({ initializer }) => initializer ?? []);
  return callOf(context, node.expression, node, (parameters) =>
    [...argumentsOf(node, parameters.length - defaults.length), ...defaults].map((argument, index) =>
      lowerAs(context, argument, parameters[index].type),
    ),
  );
}

export function lowerCallStatement(context: Context, node: ts.CallExpression): Block {
  const builtIn = builtInCalled(context, node);
  if (builtIn === "append") return lowerAppend(context, node);
  if (builtIn === "removeAt") return lowerRemoveAt(context, node);
  if (isArrayMethod(context, node, ...LIST_CHANGES)) return lowerListChange(context, node);
  if (isArrayMethod(context, node, "sort")) return pinArray(lowerDerivation(context, node)).setUp;
  const call = builtIn ? undefined : lowerCall(context, node);
  if (call?.kind !== "call")
    refuse("unsupported-syntax", node, "Its value is dropped: assign it to something.");
  return [{ kind: "call", call }];
}
