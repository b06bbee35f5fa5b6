import { ts } from "ts-morph";
import type { Expression, Statement } from "../ir.js";
import { arrayTypeOf, binary, integer, isArray, NUMBER } from "../ir-tools.js";
import { expectType, lowerAs } from "./assignability.js";
import { lowerCallStatement } from "./calls.js";
import { type Context, refuse } from "./context.js";
import { arithmeticOperator, isAssignment } from "./operators.js";

function lowerTarget(context: Context, node: ts.Expression): Expression {
  const target = context.lowerExpression(node);
  const isLet = target.kind === "variable" && target.variable.role === "let";
  if (isArray(target.type) || (target.type.kind === "struct" && !isLet)) refuse("reassigned-reference", node);
  if (target.kind === "integer") refuse("mutable-global", node);
  if (target.kind === "length" && arrayTypeOf(target.array).item.kind === "struct")
    refuse("shrinking-structs", node);
  return target;
}

function lowerAssignment(context: Context, node: ts.BinaryExpression): Statement {
  const target = lowerTarget(context, node.left);
  const text = node.operatorToken.getText().slice(0, -1);
  if (text === "") return { kind: "assign", target, value: lowerAs(context, node.right, target.type) };
  const operator = arithmeticOperator(node.operatorToken, text);
  return {
    kind: "assign",
    target,
    value: binary(node, operator, expectType(target, NUMBER), lowerAs(context, node.right, NUMBER)),
  };
}

/** An expression that stands as a statement, or in the head of a `for`. */
export function lowerEffect(context: Context, node: ts.Expression): Statement[] {
  if (ts.isParenthesizedExpression(node)) return lowerEffect(context, node.expression);
  if (ts.isCallExpression(node)) return lowerCallStatement(context, node);
  if (ts.isBinaryExpression(node)) {
    if (isAssignment(node)) return [lowerAssignment(context, node)];
    if (node.operatorToken.kind === ts.SyntaxKind.CommaToken)
      return [...lowerEffect(context, node.left), ...lowerEffect(context, node.right)];
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const text = ts.tokenToString(node.operator);
    if (text === "++" || text === "--") {
      const target = expectType(lowerTarget(context, node.operand), NUMBER);
      return [
        { kind: "assign", target, value: binary(node, text === "++" ? "+" : "-", target, integer(node, 1)) },
      ];
    }
  }
  return refuse("unsupported-syntax", node, "A statement must assign or call; use `if` for a condition.");
}
