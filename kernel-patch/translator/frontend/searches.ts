// The array methods that give one value. Each becomes a function with a loop.
import type { ts } from "ts-morph";
import type { Block, Expression, Rounds, Statement, Type } from "../ir.js";
import {
  absent,
  assign,
  BOOLEAN,
  binary,
  comparison,
  integer,
  itemOf,
  kept,
  lengthOf,
  NUMBER,
  nameFor,
  negation,
  newVariable,
  reference,
  sequence,
  truth,
  typeToHold,
  when,
} from "../ir-build.js";
import { arrayTypeOf, hasSteps, isArray } from "../ir-tools.js";
import { lowerArray, pinArray } from "./access.js";
import { expectType, unite } from "./assignability.js";
import { applyCallback, callbackOf, expectUnchanged, parameterName } from "./callbacks.js";
import { type Context, type Maybe, refuse } from "./context.js";
import { type Cursor, loopOver } from "./counting.js";
import { lift } from "./lifting.js";
import { bare, isInlineFunction, type MethodCall } from "./syntax.js";
import { lowerType } from "./types.js";

export const SEARCHES: readonly string[] = ["some", "every", "findIndex", "includes", "indexOf", "reduce"];

function returning(value: Expression): Statement {
  return { kind: "return", value };
}

function nameOf(node: MethodCall, array: Expression): string {
  return `${node.expression.name.text}_${nameFor(array)}`;
}

/** A loop that runs `onMatch` for each item that the method's callback holds true, or else false. */
export function eachMatch(
  context: Context,
  node: MethodCall,
  array: Expression,
  onMatch: (cursor: Cursor) => Block,
  wanted = true,
): Statement {
  const callback = callbackOf(node);
  return loopOver(node, array, { node: callback, counted: "callback" }, (cursor) => {
    const { steps, value } = applyCallback(context, callback, [cursor.item(), cursor.index()], "truth");
    expectUnchanged(array, [...steps, when(value, [])], callback);
    return [...steps, when(wanted ? value : negation(value.node, value), onMatch(cursor))];
  });
}

/** The same for `includes` and `indexOf`. */
function eachEqual(
  context: Context,
  node: MethodCall,
  array: Expression,
  onMatch: (cursor: Cursor) => Block,
): Block {
  if (node.arguments.length !== 1) refuse("type-mismatch", node, "a call with 1 argument");
  const argument = expectType(context.lowerExpression(node.arguments[0]), arrayTypeOf(array).item);
  const { steps, value } =
    argument.kind === "variable" ? { steps: [], value: argument } : kept(argument, "wanted");
  const rounds: Rounds = { node, counted: "search" };
  return [
    ...steps,
    loopOver(node, array, rounds, (cursor) => [
      when(comparison(node, cursor.item(), "==", value), onMatch(cursor)),
    ]),
  ];
}

function search(
  context: Context,
  node: MethodCall,
  source: Expression,
  returns: Type,
  found: (cursor: Cursor) => Expression,
  otherwise: Expression,
): Expression {
  const { setUp, value: array } = pinArray(source);
  const method = node.expression.name.text;
  const onMatch = (cursor: Cursor): Block => [returning(found(cursor))];
  const loop =
    method === "includes" || method === "indexOf"
      ? eachEqual(context, node, array, onMatch)
      : [eachMatch(context, node, array, onMatch, method !== "every")];
  const staysBelow = returns.kind === "integer" && !hasSteps(source) ? lengthOf(source) : undefined;
  return lift(context, node, {
    name: nameOf(node, source),
    returns,
    body: [...setUp, ...loop, returning(otherwise)],
    staysBelow,
  });
}

function findIndex(context: Context, node: MethodCall, source: Expression): Expression {
  return search(context, node, source, NUMBER, (cursor) => cursor.index(), integer(node, -1));
}

export function findFirst(context: Context, node: MethodCall): Maybe {
  const source = lowerArray(context, node.expression.expression);
  const { item } = arrayTypeOf(source);
  if (item.kind === "struct") {
    const none = absent(node, "undefined");
    return { value: search(context, node, source, unite(item, none), (cursor) => cursor.item(), none) };
  }
  const { setUp, value: array } = pinArray(source);
  const index = kept(findIndex(context, node, array), "index");
  const present = comparison(node, index.value, ">=", integer(node, 0));
  return {
    present: sequence([...setUp, ...index.steps], present),
    value: itemOf(node, array, { ...index.value }),
  };
}

/** `reduce<Task | null>(…)`, or the same on the callback's first parameter. */
function declaredTotal(context: Context, node: MethodCall): Type | undefined {
  const callback = bare(node.arguments[0]);
  const type =
    node.typeArguments?.[0] ?? (isInlineFunction(callback) ? callback.parameters.at(0)?.type : undefined);
  return type && lowerType(context, type);
}

function lowerReduce(context: Context, node: MethodCall, source: Expression): Expression {
  const callback = callbackOf(node, 2);
  if (node.arguments.length < 2)
    refuse("unsupported-syntax", node, "Give it a first value, for the array may be empty.");
  const { setUp, value: array } = pinArray(source);
  const first = context.lowerExpression(node.arguments[1]);
  const type = declaredTotal(context, node) ?? typeToHold(first);
  if (type.kind === "null")
    refuse("unsupported-syntax", node, "Give the result a type, as in `reduce<Task | null>(…)`.");
  if (isArray(type)) refuse("reassigned-reference", first.node);
  const variable = newVariable(parameterName(callback, 0, "total"), type, "let");
  const total = (): Expression => reference(node, variable);
  const loop = loopOver(node, array, { node: callback, counted: "callback" }, (cursor) => {
    const { steps, value } = applyCallback(context, callback, [total(), cursor.item(), cursor.index()]);
    const round = [...steps, assign(total(), expectType(value, type))];
    expectUnchanged(array, round, callback);
    return round;
  });
  const body: Block = [
    ...setUp,
    { kind: "declare", variable, value: expectType(first, type) },
    loop,
    returning(total()),
  ];
  return lift(context, node, { name: nameOf(node, source), returns: type, body });
}

/** `items.filter(test).length` needs no list. */
export function lowerCount(context: Context, node: ts.Node, filter: MethodCall): Expression {
  const source = lowerArray(context, filter.expression.expression);
  const { setUp, value: array } = pinArray(source);
  const count = kept(integer(node, 0), "count", "let");
  const use = (): Expression => ({ ...count.value });
  const loop = eachMatch(context, filter, array, () => [
    assign(use(), binary(node, "+", use(), integer(node, 1))),
  ]);
  return lift(context, node, {
    name: `count_${nameFor(source)}`,
    returns: NUMBER,
    body: [...setUp, ...count.steps, loop, returning(use())],
  });
}

export function lowerSearch(context: Context, node: MethodCall): Expression {
  const source = lowerArray(context, node.expression.expression);
  const method = node.expression.name.text;
  if (method === "reduce") return lowerReduce(context, node, source);
  if (method === "findIndex" || method === "indexOf") return findIndex(context, node, source);
  return search(
    context,
    node,
    source,
    BOOLEAN,
    () => truth(node, method !== "every"),
    truth(node, method === "every"),
  );
}
