import { ts } from "ts-morph";
import type { BinaryOperator, Constant, Expression, Literal, UnaryOperator } from "../ir.js";
import { subexpressionsOf } from "../ir-tools.js";
import { commentOf } from "./comments.js";
import { type Context, refuse } from "./context.js";
import { bare } from "./syntax.js";

const UNARY: Record<UnaryOperator, (operand: number) => number> = {
  "-": (operand) => -operand,
  "~": (operand) => ~operand,
  abs: Math.abs,
};

const BINARY: Record<BinaryOperator, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  divide: (left, right) => Math.floor(left / right),
  floor: (left, right) => Math.floor(left / right),
  ceil: (left, right) => Math.ceil(left / right),
  round: (left, right) => Math.round(left / right),
  trunc: (left, right) => Math.trunc(left / right),
  "%": (left, right) => left % right,
  min: Math.min,
  max: Math.max,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << right,
  ">>": (left, right) => left >> right,
  ">>>": (left, right) => left >>> right,
};

export function wholeNumber(node: ts.Node, value: number): number {
  if (!Number.isSafeInteger(value)) refuse("not-an-integer", node);
  return value === 0 ? 0 : value; // Not -0.
}

export function isConstant(expression: Expression): boolean {
  return subexpressionsOf(expression).every(({ kind }) =>
    ["integer", "unary", "binary", "required"].includes(kind),
  );
}

/** Works out a constant expression as JavaScript does. */
export function fold(expression: Expression): number {
  switch (expression.kind) {
    case "integer":
      return expression.value;
    case "required":
      return fold(expression.operand);
    case "unary":
      return wholeNumber(expression.node, UNARY[expression.operator](fold(expression.operand)));
    case "binary":
      return wholeNumber(
        expression.node,
        BINARY[expression.operator](fold(expression.left), fold(expression.right)),
      );
    default:
      return refuse("not-constant", expression.node);
  }
}

export function lowerLiteral(context: Context, node: ts.Expression): Literal {
  const expression = context.lowerExpression(node);
  return expression.kind === "integer" ? expression : { value: fold(expression), hex: false };
}

export function isTopLevel(declaration: ts.Node | undefined): declaration is ts.VariableDeclaration {
  return (
    declaration !== undefined &&
    ts.isVariableDeclaration(declaration) &&
    ts.isSourceFile(declaration.parent.parent.parent)
  );
}

function lowerConstant(context: Context, node: ts.VariableDeclaration): Constant {
  const initializer = node.initializer && bare(node.initializer);
  if (!ts.isIdentifier(node.name)) refuse("unsupported-syntax", node.name, "Declare one name at a time.");
  if (!initializer) refuse("not-constant", node.name);
  const isTrue = initializer.kind === ts.SyntaxKind.TrueKeyword;
  const isBoolean = isTrue || initializer.kind === ts.SyntaxKind.FalseKeyword;
  const { value, hex } = isBoolean
    ? { value: Number(isTrue), hex: false }
    : context.withoutCycle(node, () => lowerLiteral(context, initializer));
  const comment = commentOf(node.parent.parent);
  const constant = { name: node.name.text, node, comment, value, hex, isBoolean };
  context.constants.set(node, constant);
  return constant;
}

export function constantLiteral(context: Context, node: ts.VariableDeclaration): Required<Literal> {
  const constant = context.constants.get(node) ?? lowerConstant(context, node);
  return { value: constant.value, hex: constant.hex, constant };
}
