import { ts } from "ts-morph";
import type { Expression, Statement } from "../ir.js";
import { arrayTypeOf, binary, NUMBER } from "../ir-tools.js";
import { lowerItem, pinArray } from "./access.js";
import { lowerAs } from "./assignability.js";
import { lowerLiteral } from "./constants.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { lowerFunction } from "./functions.js";
import { lowerObject } from "./structs.js";

function argumentsOf(node: ts.CallExpression, count: number): readonly ts.Expression[] {
  if (node.arguments.length !== count)
    refuse("type-mismatch", node, `a call with ${count} argument${count === 1 ? "" : "s"}`);
  return node.arguments;
}

/** `Math.floor(a / b)` is `divide(a, b)`. Any other number is whole already. */
function lowerFloor(context: Context, call: ts.Node, node: ts.Expression): Expression {
  if (ts.isParenthesizedExpression(node)) return lowerFloor(context, call, node.expression);
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.SlashToken)
    return lowerAs(context, node, NUMBER);
  return binary(call, "divide", lowerAs(context, node.left, NUMBER), lowerAs(context, node.right, NUMBER));
}

function lowerBuiltIn(context: Context, node: ts.CallExpression, name: string): Expression {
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
      return lowerFloor(context, node, argumentsOf(node, 1)[0]);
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
      return {
        kind: "checked",
        node,
        type: NUMBER,
        operand: lowerAs(context, value, NUMBER),
        max: lowerLiteral(context, max).value,
      };
    }
    case "at": {
      const [array, index] = argumentsOf(node, 2);
      return lowerItem(context, node, array, index, true);
    }
    default:
      return refuse("unsupported-syntax", node, "It has no value: make it a statement of its own.");
  }
}

export function lowerCall(context: Context, node: ts.CallExpression): Expression {
  const declaration = context.declarationOf(node.expression);
  const builtIn = context.builtInName(declaration);
  if (builtIn) return lowerBuiltIn(context, node, builtIn);
  if (!declaration || !ts.isFunctionDeclaration(declaration)) {
    // The callee itself may have a better word on what is wrong.
    context.lowerExpression(node.expression);
    refuse("closure", node.expression);
  }
  if (!ts.isSourceFile(declaration.parent)) refuseAgain(node.expression);

  const start = context.callers.findIndex((caller) => caller.node === declaration);
  if (start >= 0) {
    const cycle = [...context.callers.slice(start), context.callers[start]];
    refuse("recursion", node, cycle.map(({ name }) => name).join(" → "));
  }
  const routine = lowerFunction(context, declaration);
  const args = argumentsOf(node, routine.parameters.length).map((argument, index) =>
    lowerAs(context, argument, routine.parameters[index].type),
  );
  return { kind: "call", node, type: routine.returns, routine, args };
}

function pinList(context: Context, node: ts.Expression): ReturnType<typeof pinArray> {
  const pinned = pinArray(context, node);
  if (pinned.array.type.kind !== "list") refuse("type-mismatch", node, "a List");
  return pinned;
}

function lowerAppend(context: Context, node: ts.CallExpression): Statement[] {
  const [listNode, itemNode, capacityNode] = argumentsOf(node, 3);
  const { setUp, array: list } = pinList(context, listNode);
  const { item: type, capacity } = arrayTypeOf(list);
  if (lowerLiteral(context, capacityNode).value !== capacity.value)
    refuse("type-mismatch", capacityNode, `the list's capacity, ${capacity.value}`);
  if (type.kind !== "struct")
    return [...setUp, { kind: "append", list, item: lowerAs(context, itemNode, type) }];
  if (!ts.isObjectLiteralExpression(itemNode)) refuse("copied-struct", itemNode);
  return [...setUp, { kind: "append", list, item: lowerObject(context, itemNode, type.struct) }];
}

function lowerRemoveAt(context: Context, node: ts.CallExpression): Statement[] {
  const [listNode, index] = argumentsOf(node, 2);
  const { setUp, array: list } = pinList(context, listNode);
  if (arrayTypeOf(list).item.kind === "struct") refuse("shrinking-structs", node);
  return [...setUp, { kind: "remove", list, index: lowerAs(context, index, NUMBER) }];
}

export function lowerCallStatement(context: Context, node: ts.CallExpression): Statement[] {
  const builtIn = context.builtInName(context.declarationOf(node.expression));
  if (builtIn === "append") return lowerAppend(context, node);
  if (builtIn === "removeAt") return lowerRemoveAt(context, node);
  if (builtIn) refuse("unsupported-syntax", node, "Its value is dropped: assign it to something.");
  return [{ kind: "call", call: lowerCall(context, node) }];
}
