import { ts } from "ts-morph";
import type { BinaryOperator, Expression } from "../ir.js";
import { binary, integer, logical, NUMBER, negation } from "../ir-build.js";
import { lowerAs, unite } from "./assignability.js";
import { lowerComparison, RELATIONS } from "./comparisons.js";
import { fold, isConstant, wholeNumber } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { constantValue, isFraction } from "./fraction-constants.js";
import { firstTrue, lowerCoalescing, lowerMaybe } from "./optional.js";
import { bare, isAssignment, nodesIn } from "./syntax.js";
import { expectBoolean, truthOf } from "./truth.js";

const ARITHMETIC: readonly BinaryOperator[] = ["+", "-", "*", "%", "&", "|", "^", "<<", ">>", ">>>"];

/** The operator written `text`, alone or in a compound assignment. */
export function arithmeticOperator(token: ts.Node, text: string): BinaryOperator {
  return ARITHMETIC.find((operator) => operator === text) ?? refuseOperator(token, text);
}

function refuseOperator(token: ts.Node, text: string): never {
  if (text === "/") refuse("division", token);
  const instead = text === "**" ? "Multiply, or shift." : "Use `if` or `?:`.";
  refuse("unsupported-syntax", token, instead);
}

/** `2 ** 20` or `MAX / 2`: operators that C lacks, on constants for which they give a whole number. */
function lowerFolded(context: Context, node: ts.BinaryExpression, text: "/" | "**"): Expression {
  const operands = [node.left, node.right].map((side) => lowerAs(context, side, NUMBER));
  if (!operands.every(isConstant)) refuseOperator(node.operatorToken, text);
  const [left, right] = operands.map(fold);
  if (text === "/" && left % right !== 0) refuseOperator(node.operatorToken, text);
  return integer(node, wholeNumber(node, text === "/" ? left / right : left ** right));
}

/** As a value, `a || b` is one of its operands. */
function lowerLogical(context: Context, node: ts.BinaryExpression, operator: "&&" | "||"): Expression {
  const [left, right] = [context.lowerExpression(node.left), context.lowerExpression(node.right)];
  if (operator === "||" && (left.type.kind === "integer" || left.type.kind === "struct"))
    return firstTrue(node, left, right);
  return logical(node, expectBoolean(left), operator, expectBoolean(right));
}

/** `0.75 * 100` */
function wholeFromFractions(context: Context, node: ts.BinaryExpression): Expression | undefined {
  const value = constantValue(context, node);
  if (value === undefined || !Number.isSafeInteger(value)) return undefined;
  const hasFraction = nodesIn(node).some(
    (part) => ts.isExpression(part) && isFraction(constantValue(context, part)),
  );
  return hasFraction ? integer(node, value + 0) : undefined;
}

export function lowerBinary(context: Context, node: ts.BinaryExpression): Expression {
  const { left, operatorToken, right } = node;
  const text = operatorToken.getText();
  if (isAssignment(node)) refuse("nested-assignment", node);
  if (text === "&&" || text === "||") return lowerLogical(context, node, text);
  if (text === "??") return lowerCoalescing(context, node);
  const relation = RELATIONS[text];
  if (relation) return lowerComparison(context, node, relation);
  const whole = wholeFromFractions(context, node);
  if (whole) return whole;
  if (text === "/" || text === "**") return lowerFolded(context, node, text);
  return binary(
    node,
    arithmeticOperator(operatorToken, text),
    lowerAs(context, left, NUMBER),
    lowerAs(context, right, NUMBER),
  );
}

export function lowerPrefix(context: Context, node: ts.PrefixUnaryExpression): Expression {
  const text = ts.tokenToString(node.operator);
  if (text === "!") return negation(node, lowerCondition(context, node.operand));
  const operand = lowerAs(context, node.operand, NUMBER);
  if (text !== "-" && text !== "~") return operand;
  if (text === "-" && operand.kind === "integer" && !operand.constant)
    return { ...operand, node, value: wholeNumber(node, -operand.value) };
  return { kind: "unary", node, type: NUMBER, operator: text, operand };
}

export function lowerConditional(context: Context, node: ts.ConditionalExpression): Expression {
  const condition = lowerCondition(context, node.condition);
  const [whenTrue, whenFalse] = [
    context.lowerExpression(node.whenTrue),
    context.lowerExpression(node.whenFalse),
  ];
  return { kind: "conditional", node, type: unite(whenTrue.type, whenFalse), condition, whenTrue, whenFalse };
}

export function lowerCondition(context: Context, written: ts.Expression): Expression {
  const node = bare(written);
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    if (operator === "&&" || operator === "||")
      return logical(node, lowerCondition(context, node.left), operator, lowerCondition(context, node.right));
  }
  const { present, value } = lowerMaybe(context, node);
  return present ? logical(node, present, "&&", truthOf(value)) : truthOf(value);
}
