import { ts } from "ts-morph";
import type { BinaryOperator, Expression, Relation, Type } from "../ir.js";
import { BOOLEAN, binary, integer, isArray, NUMBER } from "../ir-tools.js";
import { expectType, lowerAs } from "./assignability.js";
import { fold, isConstant, wholeNumber } from "./constants.js";
import { type Context, refuse } from "./context.js";

const ARITHMETIC: readonly BinaryOperator[] = ["+", "-", "*", "%", "&", "|", "^", "<<", ">>", ">>>"];

/** Both sides always have one type, so the loose and the strict equality agree. */
const RELATIONS: Record<string, Relation | undefined> = {
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
  "===": "==",
  "==": "==",
  "!==": "!=",
  "!=": "!=",
};

export function isAssignment(node: ts.BinaryExpression): boolean {
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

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

/** The type that two values share, where one may be null. */
function commonType(one: Expression, other: Expression): Type {
  if (isArray(one.type))
    refuse("unsupported-syntax", one.node, "Compare or choose the structs that hold the arrays.");
  if (one.type.kind === "null" && other.type.kind === "struct") return other.type;
  const type = one.type.kind === "integer" ? NUMBER : one.type;
  expectType(other, type);
  return type;
}

export function lowerBinary(context: Context, node: ts.BinaryExpression): Expression {
  if (isAssignment(node)) refuse("nested-assignment", node);
  const text = node.operatorToken.getText();
  if (text === "&&" || text === "||") {
    // As a value, `a && b` is one of its operands, so these must be real booleans.
    const [left, right] = [node.left, node.right].map((side) => expectBoolean(context.lowerExpression(side)));
    return { kind: "logical", node, type: BOOLEAN, operator: text, left, right };
  }
  if (text === "/" || text === "**") return lowerFolded(context, node, text);
  const relation = RELATIONS[text];
  if (!relation) {
    const operator = arithmeticOperator(node.operatorToken, text);
    return binary(node, operator, lowerAs(context, node.left, NUMBER), lowerAs(context, node.right, NUMBER));
  }
  const [left, right] = [context.lowerExpression(node.left), context.lowerExpression(node.right)];
  if (relation !== "==" && relation !== "!=") expectType(left, NUMBER);
  commonType(left, right);
  return { kind: "comparison", node, type: BOOLEAN, operator: relation, left, right };
}

/** `!count` is `count == 0`. */
function negate(node: ts.Node, operand: Expression): Expression {
  return operand.kind === "comparison" && operand.operator === "!="
    ? { ...operand, node, operator: "==" }
    : { kind: "not", node, type: BOOLEAN, operand };
}

export function lowerPrefix(context: Context, node: ts.PrefixUnaryExpression): Expression {
  const text = ts.tokenToString(node.operator);
  if (text === "++" || text === "--") refuse("nested-assignment", node);
  if (text === "!") return negate(node, lowerCondition(context, node.operand));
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
  return { kind: "conditional", node, type: commonType(whenTrue, whenFalse), condition, whenTrue, whenFalse };
}

function expectBoolean(expression: Expression): Expression {
  if (expression.type.kind !== "boolean") refuse("truthiness", expression.node);
  return expression;
}

/** An expression of which only the truth matters. A struct is true unless null, and an integer unless 0. */
export function lowerCondition(context: Context, node: ts.Expression): Expression {
  if (ts.isParenthesizedExpression(node)) return lowerCondition(context, node.expression);
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    if (operator === "&&" || operator === "||") {
      return {
        kind: "logical",
        node,
        type: BOOLEAN,
        operator,
        left: lowerCondition(context, node.left),
        right: lowerCondition(context, node.right),
      };
    }
  }
  const left = context.lowerExpression(node);
  if (left.type.kind !== "struct" && left.type.kind !== "integer") return expectBoolean(left);
  const right: Expression =
    left.type.kind === "integer" ? integer(node, 0) : { kind: "null", node, type: { kind: "null" } };
  return { kind: "comparison", node, type: BOOLEAN, operator: "!=", left, right };
}
