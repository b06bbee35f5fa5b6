import { ts } from "ts-morph";
import type { Block, Expression } from "../ir.js";
import {
  assign,
  binary,
  integer,
  kept,
  NUMBER,
  nameFor,
  negation,
  type Prepared,
  reusable,
  sequence,
  when,
} from "../ir-build.js";
import { withOperands } from "../ir-rewrite.js";
import { arrayTypeOf, hasSteps, isArray, isPlain, operandsOf, subexpressionsOf } from "../ir-tools.js";
import { pinArray, pinStruct, propertyOf } from "./access.js";
import { expectType, lowerAs } from "./assignability.js";
import { lowerCallStatement } from "./calls.js";
import { type Context, refuse } from "./context.js";
import { expectShrinkable } from "./list-changes.js";
import { arithmeticOperator } from "./operators.js";
import { bare, isAssignment, isUpdate, type Update } from "./syntax.js";
import { truthOf } from "./truth.js";

function lowerTarget(context: Context, node: ts.Expression): Expression {
  const target = context.lowerExpression(node);
  const isLet = target.kind === "variable" && target.variable.role === "let";
  const isPointerItem = target.kind === "item" && arrayTypeOf(target.array).holdsPointers;
  if (isArray(target.type) || (target.type.kind === "struct" && !isLet && !isPointerItem))
    refuse("reassigned-reference", node);
  if (target.kind === "length") expectShrinkable(target.array, node);
  else if (!["variable", "field", "item"].includes(target.kind)) refuse("mutable-global", node);
  // JavaScript would grow the array, so here the index needs its proof.
  return target.kind === "item" ? { ...target, isClaimed: false } : target;
}

/** The same place, by a way that can be gone twice. */
function pinTarget(target: Expression): Prepared {
  const parts = operandsOf(target).map((part): Prepared => {
    if (!isArray(part.type)) return reusable(part);
    const { setUp, value } = pinArray(part);
    return { steps: setUp, value };
  });
  return {
    steps: parts.flatMap(({ steps }) => steps),
    value: withOperands(
      target,
      parts.map(({ value }) => value),
    ),
  };
}

/** `[a, b] = [b, a]`. JavaScript takes all the values first. */
function lowerTupleAssignment(
  context: Context,
  targets: ts.ArrayLiteralExpression,
  source: ts.Expression,
): Block {
  if (!ts.isArrayLiteralExpression(source) || source.elements.length !== targets.elements.length)
    refuse("unsupported-syntax", source, "List as many values as there are places, as in `[a, b] = [b, a]`.");
  const values = source.elements
    .map((element) => context.lowerExpression(element))
    .map((value) => kept(value, `old_${nameFor(value)}`));
  const stores = targets.elements.map((element, index) => {
    const target = lowerTarget(context, element);
    return assign(target, expectType(values[index].value, target.type));
  });
  return [...values.flatMap(({ steps }) => steps), ...stores];
}

/** `({ a, b: c } = source)` */
function lowerFieldsAssignment(
  context: Context,
  { properties }: ts.ObjectLiteralExpression,
  source: ts.Expression,
): Block {
  const { setUp, value } = pinStruct(context.lowerExpression(source));
  const stores = properties.map((property) => {
    const isShort = ts.isShorthandPropertyAssignment(property) && !property.objectAssignmentInitializer;
    if (!(isShort || ts.isPropertyAssignment(property)) || !ts.isIdentifier(property.name))
      refuse("unsupported-syntax", property, "Give each as `field` or `field: place`.");
    const target = lowerTarget(
      context,
      ts.isPropertyAssignment(property) ? property.initializer : property.name,
    );
    return assign(target, expectType(propertyOf(value, property.name, property), target.type));
  });
  return [...setUp, ...stores];
}

function lowerAssignment(context: Context, node: ts.BinaryExpression): Block {
  const { left, right, operatorToken } = node;
  if (ts.isArrayLiteralExpression(left)) return lowerTupleAssignment(context, left, bare(right));
  if (ts.isObjectLiteralExpression(left)) return lowerFieldsAssignment(context, left, right);
  const target = lowerTarget(context, left);
  const text = operatorToken.getText().slice(0, -1);
  if (text === "") return [assign(target, lowerAs(context, right, target.type))];

  if (text === "??" || text === "||" || text === "&&") {
    const { steps, value: place } = pinTarget(target);
    if (text === "??" && place.type.kind !== "struct")
      refuse("unsupported-syntax", node, "Only a struct can be absent here.");
    const isSet = truthOf({ ...place });
    return [
      ...steps,
      when(text === "&&" ? isSet : negation(node, isSet), [
        assign(place, lowerAs(context, right, place.type)),
      ]),
    ];
  }
  const operator = arithmeticOperator(operatorToken, text);
  const operand = lowerAs(context, right, NUMBER);
  const { steps, value: place } = hasSteps(operand) ? pinTarget(target) : { steps: [], value: target };
  return [...steps, assign(place, binary(node, operator, expectType(place, NUMBER), operand))];
}

function stepped(node: Update, value: Expression): Expression {
  return binary(node, node.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-", value, integer(node, 1));
}

/** `++x` or `x++` as a value. The update comes first, as a statement. */
export function lowerUpdateValue(context: Context, node: Update): Expression {
  const target = expectType(lowerTarget(context, node.operand), NUMBER);
  if (!isPlain(target)) refuse("nested-assignment", node);
  const isPrefix = ts.isPrefixUnaryExpression(node);
  const update = assign(target, stepped(node, target));
  // After `++xs[xs[0]]`, the same words may name another item.
  if (isPrefix && subexpressionsOf(target).every(({ kind }) => kind !== "item"))
    return sequence([update], { ...target, node });
  const { steps, value } = isPrefix
    ? kept(stepped(node, target), "next")
    : kept({ ...target }, `old_${nameFor(target)}`);
  return sequence([...steps, update], { ...value, node });
}

/** An expression that stands as a statement, or in the head of a `for`. */
export function lowerEffect(context: Context, written: ts.Expression): Block {
  const node = bare(written);
  if (ts.isOptionalChain(node))
    refuse("unsupported-syntax", node, "Test what comes before `?.` with an `if`.");
  if (ts.isCallExpression(node)) return lowerCallStatement(context, node);
  if (isAssignment(node)) return lowerAssignment(context, node);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken)
    return [...lowerEffect(context, node.left), ...lowerEffect(context, node.right)];
  if (!isUpdate(node))
    refuse("unsupported-syntax", node, "A statement must assign or call; use `if` for a condition.");
  const target = expectType(lowerTarget(context, node.operand), NUMBER);
  return [assign(target, stepped(node, target))];
}
