// What may be undefined: `?.`, `find`, `.at()`, and an item beyond the end.
import { ts } from "ts-morph";
import { Facts } from "../analysis/facts.js";
import { rangeOf } from "../analysis/values.js";
import type { Expression } from "../ir.js";
import {
  absent,
  binary,
  comparison,
  integer,
  itemOf,
  lengthOf,
  logical,
  NUMBER,
  reusable,
  sequence,
} from "../ir-build.js";
import { hasSteps, isArray, isPlain, mayBeAbsent } from "../ir-tools.js";
import { isArrayMethod, lowerArray, pinArray } from "./access.js";
import { lowerAs, unite } from "./assignability.js";
import { fold, isConstant } from "./constants.js";
import { type Context, type Maybe, refuse } from "./context.js";
import { findFirst } from "./searches.js";
import { bare } from "./syntax.js";
import { lowerTableEntry } from "./tables.js";
import { presenceOf } from "./truth.js";

type Link = ts.PropertyAccessExpression | ts.ElementAccessExpression | ts.CallExpression;

function and(one: Expression | undefined, other: Expression): Expression {
  return one ? logical(other.node, one, "&&", other) : other;
}

function maybeItem(node: ts.Node, array: Expression, index: Expression, fromEnd: boolean): Maybe {
  const { setUp, value: items } =
    isPlain(array) && isPlain(index) ? { setUp: [], value: array } : pinArray(array);
  const held = reusable(fromEnd ? binary(node, "-", lengthOf(items), integer(node, -fold(index))) : index);
  const isNatural = !hasSteps(index) && rangeOf(held.value, new Facts()).min >= 0;
  const notBelow = isNatural ? undefined : comparison(node, held.value, ">=", integer(node, 0));
  const test = fromEnd ? notBelow : and(notBelow, comparison(node, held.value, "<", lengthOf(items)));
  return {
    present: test && sequence([...setUp, ...held.steps], test),
    value: itemOf(node, items, held.value),
  };
}

function lowerAt(context: Context, node: ts.CallExpression, source: ts.Expression): Maybe {
  const array = lowerArray(context, source);
  const [argument] = node.arguments;
  const index = argument && lowerAs(context, argument, NUMBER);
  if (!index || !isConstant(index))
    refuse("unsupported-syntax", node, "Write `items[index]` or `at(items, index)`.");
  return maybeItem(node, array, index, fold(index) < 0);
}

function untestedLinks(context: Context, node: ts.Expression): Link[] {
  if (!ts.isOptionalChain(node)) return [];
  if (ts.isNonNullExpression(node)) refuse("unsupported-syntax", node, "Write `?.` in place of `!`.");
  if (!node.questionDotToken) return untestedLinks(context, node.expression);
  return context.tested.has(node.expression) ? [] : [...untestedLinks(context, node.expression), node];
}

export function isUntestedChain(context: Context, node: ts.Expression): boolean {
  return untestedLinks(context, node).length > 0;
}

/** Whether a chain gets past each `?.`. From here on, it is lowered as if it had none. */
function testChain(context: Context, node: ts.Expression): Expression | undefined {
  let present: Expression | undefined;
  for (const { expression: operand } of untestedLinks(context, node)) {
    const found = lowerParts(context, operand, true);
    const held = mayBeAbsent(found.value.type) ? reusable(found.value) : { steps: [], value: found.value };
    // A variable that is set behind an earlier test would be out of scope where the chain's value is used.
    const setsLate =
      (present && found.present && !isPlain(found.present)) ||
      ((present || found.present) && held.steps.length > 0);
    if (setsLate) refuse("unsupported-syntax", operand, "Put it in a `const`, and go on from there.");
    if (found.present) present = and(present, found.present);
    if (mayBeAbsent(held.value.type))
      present = and(present, sequence(held.steps, comparison(operand, held.value, "!=", absent(operand))));
    context.tested.set(operand, held.value);
  }
  return present;
}

/** With `mayOverrun`, an item beyond the end is undefined. Otherwise it must be proved to exist. */
function lowerParts(context: Context, written: ts.Expression, mayOverrun: boolean): Maybe {
  const node = bare(written);
  const reached = testChain(context, node);
  const own = lowerLastLink(context, node, mayOverrun || reached !== undefined);
  if (reached && own.present && !isPlain(own.present))
    refuse("unsupported-syntax", node, "Test what comes before `?.` with an `if`.");
  return { present: own.present ? and(reached, own.present) : reached, value: own.value };
}

function lowerLastLink(context: Context, node: ts.Expression, mayOverrun: boolean): Maybe {
  if (isArrayMethod(context, node, "at")) return lowerAt(context, node, node.expression.expression);
  if (isArrayMethod(context, node, "find")) return findFirst(context, node);
  if (mayOverrun && ts.isElementAccessExpression(node)) {
    const entry = lowerTableEntry(context, node);
    if (entry) return { value: entry };
    return maybeItem(
      node,
      lowerArray(context, node.expression),
      lowerAs(context, node.argumentExpression, NUMBER),
      false,
    );
  }
  const declaration = ts.isIdentifier(node) ? context.declarationOf(node) : undefined;
  return { present: declaration && context.flags.get(declaration), value: context.lowerExpression(node) };
}

/** A pointer holds its own absence, so only other values come with a test. */
export function lowerMaybe(context: Context, node: ts.Expression, mayOverrun = false): Maybe {
  const { present, value } = lowerParts(context, node, mayOverrun);
  if (!present || value.type.kind !== "struct") return { present, value };
  const none = absent(node, "undefined");
  return {
    value: {
      kind: "conditional",
      node,
      type: unite(value.type, none),
      condition: present,
      whenTrue: value,
      whenFalse: none,
    },
  };
}

/** Where undefined would be an error. */
export function lowerDefined(context: Context, node: ts.Expression): Expression {
  const { present, value } = lowerMaybe(context, node);
  if (present && isArray(value.type))
    refuse("unsupported-syntax", node, "Test what comes before `?.` with an `if`.");
  return present ? refuse("may-be-undefined", node) : value;
}

function alternativesOf(written: ts.Expression): ts.Expression[] {
  const node = bare(written);
  const isCoalescing =
    ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken;
  return isCoalescing ? [...alternativesOf(node.left), node.right] : [written];
}

/** `a ?? b ?? c`, as `a ?? (b ?? c)`, so that only the last must have a value. */
export function lowerCoalescing(
  context: Context,
  node: ts.Expression,
  [first, ...rest] = alternativesOf(node),
): Expression {
  if (rest.length === 0) return context.lowerExpression(first);
  const { present, value } = lowerMaybe(context, first, true);
  if (isArray(value.type)) refuse("unsupported-syntax", node, "Test what comes before `?.` with an `if`.");
  const whenFalse = lowerCoalescing(context, node, rest);
  if (value.type.kind === "struct") return firstTrue(node, value, whenFalse);
  const type = unite(value.type, whenFalse);
  return present
    ? { kind: "conditional", node, type, condition: present, whenTrue: value, whenFalse }
    : value;
}

/** `a || b` for integers and pointers, which is also `a ?? b` for pointers. */
export function firstTrue(node: ts.Node, first: Expression, whenFalse: Expression): Expression {
  const { steps, value } = reusable(first);
  const isPointer = value.type.kind === "struct";
  const type = unite(value.type.kind === "struct" ? { ...value.type, absences: [] } : value.type, whenFalse);
  if (value.kind === "conditional" && presenceOf(value))
    return sequence(steps, { ...value, node, type, whenFalse });
  const condition = comparison(node, value, "!=", isPointer ? absent(node) : integer(node, 0));
  return sequence(steps, { kind: "conditional", node, type, condition, whenTrue: { ...value }, whenFalse });
}
