import { ts } from "ts-morph";
import type { Expression } from "../ir.js";
import { absent, literal, truth } from "../ir-build.js";
import { isArrayMethod, lowerItem, lowerName, lowerProperty } from "./access.js";
import { lowerUpdateValue } from "./assignments.js";
import { lowerCall } from "./calls.js";
import { wholeNumber } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { lowerSpread } from "./derived-arrays.js";
import { constantValue } from "./fraction-constants.js";
import { INSTEAD_OF } from "./instead.js";
import { lowerBinary, lowerConditional, lowerPrefix } from "./operators.js";
import { isUntestedChain, lowerDefined } from "./optional.js";
import { lowerCount } from "./searches.js";
import { bare, isUpdate } from "./syntax.js";
import { lowerTableEntry, lowerUnnamedTable } from "./tables.js";

function refuseExpression(node: ts.Expression): never {
  if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) refuse("string", node);
  if (ts.isFunctionLike(node)) refuse("closure", node);
  if (ts.isClassExpression(node)) refuse("class", node);
  if (ts.isObjectLiteralExpression(node)) refuse("allocation", node, INSTEAD_OF.object);
  if (ts.isNewExpression(node)) {
    const made = node.expression.getText();
    refuse(
      "allocation",
      node,
      INSTEAD_OF[/(Map|Set)$/.test(made) ? "map" : made.endsWith("Array") ? "array" : "object"],
    );
  }
  if (ts.isAssertionExpression(node))
    refuse(
      "unsupported-syntax",
      node,
      "An assertion checks nothing: use a comparison, or checked(value, MAX).",
    );
  refuse("unsupported-syntax", node, "Use integers, booleans, enums, fields, items and calls.");
}

function lowerArrayLiteral(context: Context, node: ts.ArrayLiteralExpression): Expression {
  const { elements, parent } = node;
  if (elements.length === 1 && ts.isSpreadElement(elements[0]))
    return lowerSpread(context, node, elements[0].expression);
  const isMember = (element: ts.Expression): boolean => {
    const declaration = ts.isPropertyAccessExpression(element) ? context.declarationOf(element) : undefined;
    return declaration !== undefined && ts.isEnumMember(declaration);
  };
  if (
    elements.length === 0 ||
    !elements.every((element) => constantValue(context, element) !== undefined || isMember(element))
  )
    refuse("allocation", node, INSTEAD_OF.array);
  return lowerUnnamedTable(
    context,
    node,
    ts.isVariableDeclaration(parent) ? parent.name.getText() : undefined,
  );
}

export function lowerExpression(context: Context, written: ts.Expression): Expression {
  const node = bare(written);
  const tested = context.tested.get(written);
  if (tested) return { ...tested };
  if (isUntestedChain(context, node)) return lowerDefined(context, node);
  // Where a pointer is used and is not proved to be there, it is tested anyway.
  if (ts.isNonNullExpression(node)) return lowerExpression(context, node.expression);
  if (ts.isNumericLiteral(node))
    return literal(node, {
      value: wholeNumber(node, Number(node.text)),
      hex: /^0[xb]/i.test(node.getText()),
    });
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return truth(node, node.kind === ts.SyntaxKind.TrueKeyword);
  if (node.kind === ts.SyntaxKind.NullKeyword) return absent(node);
  if (ts.isIdentifier(node)) return lowerName(context, node);
  if (ts.isPropertyAccessExpression(node)) {
    const { name, expression: owner } = node;
    return name.text === "length" && isArrayMethod(context, owner, "filter")
      ? lowerCount(context, node, owner)
      : lowerProperty(context, node);
  }
  if (ts.isElementAccessExpression(node))
    return (
      lowerTableEntry(context, node) ??
      lowerItem(context, node, node.expression, node.argumentExpression, false)
    );
  if (ts.isCallExpression(node)) return lowerCall(context, node);
  if (ts.isBinaryExpression(node)) return lowerBinary(context, node);
  if (isUpdate(node)) return lowerUpdateValue(context, node);
  if (ts.isPrefixUnaryExpression(node)) return lowerPrefix(context, node);
  if (ts.isConditionalExpression(node)) return lowerConditional(context, node);
  if (ts.isArrayLiteralExpression(node)) return lowerArrayLiteral(context, node);
  return refuseExpression(node);
}
