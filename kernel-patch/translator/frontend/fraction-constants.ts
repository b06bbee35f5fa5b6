// Constants such as 0.75 and 2 / 3, as the ratios that their authors meant.
import { ts } from "ts-morph";
import { isTopLevel } from "./constants.js";
import type { Context } from "./context.js";
import { bare, functionOf, isTable } from "./syntax.js";

const OPERATIONS: Readonly<Record<string, ((left: number, right: number) => number) | undefined>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

const LARGEST_DENOMINATOR = 2 ** 30;

/** What JavaScript makes of an expression, if that is sums, products and quotients of constants. */
export function constantValue(context: Context, written: ts.Expression): number | undefined {
  const node = bare(written);
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = constantValue(context, node.operand);
    return operand === undefined ? undefined : -operand;
  }
  if (ts.isBinaryExpression(node)) {
    const operate = OPERATIONS[node.operatorToken.getText()];
    const left = operate && constantValue(context, node.left);
    const right = left === undefined ? undefined : constantValue(context, node.right);
    return left === undefined || right === undefined ? undefined : operate?.(left, right);
  }
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? context.declarationOf(node) : undefined;
  return isTopLevel(declaration) ? valueOfConstant(context, declaration) : undefined;
}

const values = new WeakMap<ts.Node, number | undefined>();

function valueOfConstant(context: Context, declaration: ts.VariableDeclaration): number | undefined {
  const { initializer } = declaration;
  if (!initializer || functionOf(declaration) || isTable(declaration) || values.has(declaration))
    return values.get(declaration);
  // First as unknown, in case it is defined by itself.
  values.set(declaration, undefined).set(declaration, constantValue(context, initializer));
  return values.get(declaration);
}

export function isFraction(value: number | undefined): value is number {
  return value !== undefined && Number.isFinite(value) && !Number.isInteger(value);
}

export function isFractionalConstant(context: Context, declaration: ts.VariableDeclaration): boolean {
  return isFraction(valueOfConstant(context, declaration));
}

export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
  /** JavaScript holds it exactly. */
  readonly isExact: boolean;
  /** It is off by at most one part in 2^54, so a multiple of it that should be whole is. */
  readonly isClose: boolean;
}

function isClose(value: number, numerator: number, denominator: number): boolean {
  let [mantissa, scale] = [value, 1n];
  while (!Number.isInteger(mantissa)) [mantissa, scale] = [mantissa * 2, scale * 2n];
  const meant = BigInt(numerator) * scale;
  const error = BigInt(mantissa) * BigInt(denominator) - meant;
  return (error < 0n ? -error : error) * 2n ** 54n <= meant;
}

/** The simplest ratio that rounds to the value, by continued fractions. */
export function ratioOf(value: number): Ratio | undefined {
  const size = Math.abs(value);
  let [before, [numerator, denominator], rest] = [[1, 0], [Math.floor(size), 1], size % 1];
  while (numerator / denominator !== size) {
    const whole = Math.floor(1 / rest);
    rest = 1 / rest - whole;
    [before, [numerator, denominator]] = [
      [numerator, denominator],
      [whole * numerator + before[0], whole * denominator + before[1]],
    ];
    if (!(denominator <= LARGEST_DENOMINATOR && Number.isSafeInteger(numerator))) return undefined;
  }
  const isExact = Number.isInteger(Math.log2(denominator));
  return {
    numerator: Math.sign(value) * numerator,
    denominator,
    isExact,
    isClose: isClose(size, numerator, denominator),
  };
}
