// The array methods that give an array. Each fills a local list, in the order in which JavaScript would.
import { ts } from "ts-morph";
import { rangeOfResult, summarise } from "../analysis/calls.js";
import type { ArrayType, Block, Expression, Rounds, Statement, Type } from "../ir.js";
import { binary, kept, lengthOf, NUMBER, nameFor, type Prepared, pointerTo, sequence } from "../ir-build.js";
import { arrayTypeOf, isArray } from "../ir-tools.js";
import { NATURAL } from "../range.js";
import { lowerArray, pinArray } from "./access.js";
import { lowerAs } from "./assignability.js";
import { applyCallback, callbackOf, expectUnchanged } from "./callbacks.js";
import { type Context, refuse } from "./context.js";
import { loopOver } from "./counting.js";
import { flattened } from "./lifting.js";
import { newLocalList } from "./scratch.js";
import { eachMatch } from "./searches.js";
import { sortList } from "./sorting.js";
import type { MethodCall } from "./syntax.js";

export const DERIVATIONS: readonly string[] = ["filter", "map", "flatMap", "slice", "toSorted", "sort"];

/** The arrays that flatMap joins are seldom all full, so it gets room for this many items, or for one array. */
const JOINED_ITEMS = 65536;

/** The name of the `const` that a chain of methods ends in, if `node` is its last to need a list. */
function listName(node: ts.Node, otherwise: string): string {
  const { parent } = node;
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) return parent.name.text;
  return ts.isPropertyAccessExpression(parent) && parent.name.text === "sort"
    ? listName(parent.parent, otherwise)
    : otherwise;
}

function newResult(
  context: Context,
  node: ts.Node,
  name: string,
  { item, capacity }: Omit<ArrayType, "kind">,
): Prepared {
  return newLocalList(context, node, listName(node, name), { item, capacity, isDerived: true });
}

function push(list: Expression, item: Expression, claim?: ts.Node): Statement {
  return { kind: "append", list, item, claim };
}

function copyOf(
  context: Context,
  node: ts.Node,
  array: Expression,
  rounds: Rounds | undefined,
  part?: { from: Expression; to: Expression },
): Prepared {
  const { steps, value } = newResult(context, node, nameFor(array), arrayTypeOf(array));
  return {
    steps: [...steps, loopOver(node, array, rounds, (cursor) => [push(value, cursor.item())], part)],
    value,
  };
}

function sliceOf(context: Context, node: MethodCall, array: Expression): Prepared {
  const rounds: Rounds = { node, counted: "array" };
  if (node.arguments.length === 0) return copyOf(context, node, array, rounds);
  // A negative bound would count from the end.
  const natural: Type = { kind: "integer", range: NATURAL };
  const [from, end] = node.arguments.map((argument, index) =>
    kept(lowerAs(context, argument, NUMBER), index === 0 ? "start" : "end", "const", natural),
  );
  const to = end ? binary(node, "min", end.value, lengthOf(array)) : lengthOf(array);
  const copy = copyOf(context, node, array, rounds, { from: from.value, to });
  return { steps: [...from.steps, ...(end?.steps ?? []), ...copy.steps], value: copy.value };
}

function filtered(context: Context, node: MethodCall, array: Expression): Prepared {
  const { steps, value } = newResult(context, node, `chosen_${nameFor(array)}`, arrayTypeOf(array));
  return {
    steps: [...steps, eachMatch(context, node, array, (cursor) => [push(value, cursor.item())])],
    value,
  };
}

/** A list's type comes before the analysis, so an integer's range is what the callback alone shows. */
function itemTypeFor(context: Context, { steps, value }: Prepared, index: Expression, count: number): Type {
  const { type } = value;
  if (type.kind === "struct") return pointerTo(type.struct);
  if (type.kind === "boolean" || type.kind === "enum") return type;
  if (type.kind !== "integer")
    refuse("type-mismatch", value.node, "an integer, a boolean, a member or a struct");
  summarise(context.routines.values());
  const range = rangeOfResult(flattened([...steps, { kind: "return", value }]), index, {
    min: 0,
    max: count - 1,
  });
  return { kind: "integer", range };
}

function joined(context: Context, node: MethodCall, outer: number, part: Expression): [Prepared, Block] {
  if (!isArray(part.type)) refuse("type-mismatch", part.node, "a Span or a List");
  const { setUp, value: inner } = pinArray(part);
  const most = part.type.capacity.value;
  const capacity = { value: Math.min(outer * most, Math.max(JOINED_ITEMS, outer, most)), hex: false };
  const result = newResult(context, node, `all_${nameFor(inner)}`, { item: part.type.item, capacity });
  const claim = capacity.value < outer * most ? node : undefined;
  const rounds: Rounds = { node: callbackOf(node), counted: "arrays" };
  return [
    result,
    [...setUp, loopOver(node, inner, rounds, (cursor) => [push(result.value, cursor.item(), claim)])],
  ];
}

function mapped(context: Context, node: MethodCall, array: Expression): Prepared {
  const callback = callbackOf(node);
  const { capacity } = arrayTypeOf(array);
  const results: Prepared[] = [];
  const loop = loopOver(node, array, { node: callback, counted: "callback" }, (cursor) => {
    const { steps, value } = applyCallback(context, callback, [cursor.item(), cursor.index()]);
    const single = (): [Prepared, Block] => {
      const result = newResult(context, node, `mapped_${nameFor(array)}`, {
        item: itemTypeFor(context, { steps, value }, cursor.index(), capacity.value),
        capacity,
      });
      return [result, [push(result.value, value)]];
    };
    const [result, adding] =
      node.expression.name.text === "map" ? single() : joined(context, node, capacity.value, value);
    results.push(result);
    expectUnchanged(array, [...steps, ...adding], callback);
    return [...steps, ...adding];
  });
  return { steps: [...results[0].steps, loop], value: results[0].value };
}

function derive(context: Context, node: MethodCall, array: Expression): Prepared {
  switch (node.expression.name.text) {
    case "filter":
      return filtered(context, node, array);
    case "slice":
      return sliceOf(context, node, array);
    case "sort":
      return { steps: [sortList(context, node, array)], value: array };
    case "toSorted": {
      const { steps, value } = copyOf(context, node, array, undefined);
      return { steps: [...steps, sortList(context, node, value)], value };
    }
    default:
      return mapped(context, node, array);
  }
}

export function lowerDerivation(context: Context, node: MethodCall): Expression {
  if (node.flags & ts.NodeFlags.OptionalChain)
    refuse("unsupported-syntax", node, "Test what comes before `?.` with an `if`.");
  const { setUp, value: array } = pinArray(lowerArray(context, node.expression.expression));
  const { steps, value } = derive(context, node, array);
  return sequence([...setUp, ...steps], { ...value, node });
}

/** `[...items]` */
export function lowerSpread(context: Context, node: ts.Node, source: ts.Expression): Expression {
  const { setUp, value: array } = pinArray(lowerArray(context, source));
  const { steps, value } = copyOf(context, node, array, { node, counted: "array" });
  return sequence([...setUp, ...steps], value);
}
