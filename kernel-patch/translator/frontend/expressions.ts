import { ts } from "ts-morph";
import type { Expression } from "../ir.js";
import { BOOLEAN, NUMBER } from "../ir-tools.js";
import { lowerItem, lowerName, lowerProperty } from "./access.js";
import { lowerCall } from "./calls.js";
import { wholeNumber } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { lowerBinary, lowerConditional, lowerPrefix } from "./operators.js";

function refuseExpression(node: ts.Expression): never {
  if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) refuse("string", node);
  if (ts.isFunctionLike(node)) refuse("closure", node);
  if (ts.isClassExpression(node)) refuse("class", node);
  if (ts.isPostfixUnaryExpression(node)) refuse("nested-assignment", node);
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isNewExpression(node))
    refuse("allocation", node);
  if (ts.isAssertionExpression(node) || ts.isNonNullExpression(node)) {
    refuse(
      "unsupported-syntax",
      node,
      "An assertion checks nothing: use a comparison, or checked(value, MAX).",
    );
  }
  refuse("unsupported-syntax", node, "Use integers, booleans, enums, fields, items and calls.");
}

export function lowerExpression(context: Context, node: ts.Expression): Expression {
  if (ts.isParenthesizedExpression(node)) return lowerExpression(context, node.expression);
  if (ts.isNumericLiteral(node)) {
    return {
      kind: "integer",
      node,
      type: NUMBER,
      value: wholeNumber(node, Number(node.text)),
      hex: /^0[xb]/i.test(node.getText()),
    };
  }
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { kind: "boolean", node, type: BOOLEAN, value: true };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { kind: "boolean", node, type: BOOLEAN, value: false };
  if (node.kind === ts.SyntaxKind.NullKeyword) return { kind: "null", node, type: { kind: "null" } };
  if (ts.isIdentifier(node)) return lowerName(context, node);
  if (ts.isPropertyAccessExpression(node)) return lowerProperty(context, node);
  if (ts.isElementAccessExpression(node) && !node.questionDotToken)
    return lowerItem(context, node, node.expression, node.argumentExpression, false);
  if (ts.isCallExpression(node)) return lowerCall(context, node);
  if (ts.isBinaryExpression(node)) return lowerBinary(context, node);
  if (ts.isPrefixUnaryExpression(node)) return lowerPrefix(context, node);
  if (ts.isConditionalExpression(node)) return lowerConditional(context, node);
  return refuseExpression(node);
}
