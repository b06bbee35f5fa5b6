// The calls that grow or shrink a list.
import { ts } from "ts-morph";
import type { Block, Expression } from "../ir.js";
import { assign, binary, comparison, integer, lengthOf, NUMBER, when } from "../ir-build.js";
import { arrayTypeOf } from "../ir-tools.js";
import { lowerArray, type Pinned, pinArray } from "./access.js";
import { lowerAs } from "./assignability.js";
import { lowerLiteral } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { INSTEAD_OF } from "./instead.js";
import { lowerObject } from "./structs.js";
import { bare, type MethodCall } from "./syntax.js";

export const LIST_CHANGES: readonly string[] = ["push", "pop", "shift"];

export function argumentsOf(node: ts.CallExpression, count: number): readonly ts.Expression[] {
  if (node.arguments.length !== count)
    refuse("type-mismatch", node, `a call with ${count} argument${count === 1 ? "" : "s"}`);
  return node.arguments;
}

function pinList(context: Context, node: ts.Expression): Pinned {
  const pinned = pinArray(lowerArray(context, node));
  if (pinned.value.kind === "table") refuse("written-table", node);
  if (pinned.value.type.kind !== "list") refuse("type-mismatch", node, "a List");
  return pinned;
}

export function expectShrinkable(list: Expression, node: ts.Node): void {
  const { item, holdsPointers } = arrayTypeOf(list);
  if (item.kind === "struct" && !holdsPointers) refuse("shrinking-structs", node);
}

function lowerNewItem(context: Context, list: Expression, written: ts.Expression): Expression {
  const { item, holdsPointers } = arrayTypeOf(list);
  const node = bare(written);
  if (holdsPointers && ts.isObjectLiteralExpression(node))
    refuse("allocation", node, INSTEAD_OF.listedObject);
  if (item.kind !== "struct" || holdsPointers) return lowerAs(context, node, item);
  return ts.isObjectLiteralExpression(node)
    ? lowerObject(context, node, item.struct)
    : refuse("copied-struct", node);
}

export function lowerAppend(context: Context, node: ts.CallExpression): Block {
  const [listNode, itemNode, capacityNode] = argumentsOf(node, 3);
  const { setUp, value: list } = pinList(context, listNode);
  const { capacity } = arrayTypeOf(list);
  if (lowerLiteral(context, capacityNode).value !== capacity.value)
    refuse("type-mismatch", capacityNode, `the list's capacity, ${capacity.value}`);
  return [...setUp, { kind: "append", list, item: lowerNewItem(context, list, itemNode), claim: node }];
}

export function lowerRemoveAt(context: Context, node: ts.CallExpression): Block {
  const [listNode, index] = argumentsOf(node, 2);
  const { setUp, value: list } = pinList(context, listNode);
  expectShrinkable(list, node);
  return [...setUp, { kind: "remove", list, index: lowerAs(context, index, NUMBER), claim: node }];
}

export function lowerListChange(context: Context, node: MethodCall): Block {
  const { setUp, value: list } = pinList(context, node.expression.expression);
  const method = node.expression.name.text;
  const [item] = argumentsOf(node, method === "push" ? 1 : 0);
  if (item) return [...setUp, { kind: "append", list, item: lowerNewItem(context, list, item), claim: node }];
  expectShrinkable(list, node);
  const shorter = assign(lengthOf(list), binary(node, "-", lengthOf(list), integer(node, 1)));
  const isFilled = comparison(node, lengthOf(list), ">", integer(node, 0));
  return [
    ...setUp,
    when(isFilled, [method === "pop" ? shorter : { kind: "remove", list, index: integer(node, 0) }]),
  ];
}
