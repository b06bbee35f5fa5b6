// A fraction may be compared or rounded, where whole numbers give the very answer that JavaScript does.
import { ts } from "ts-morph";
import type { Expression, Relation, Rounding } from "../ir.js";
import { binary, comparison, integer, MIRRORED, NUMBER } from "../ir-build.js";
import { lowerAs } from "./assignability.js";
import { type Context, refuse } from "./context.js";
import { constantValue, isFraction, ratioOf } from "./fraction-constants.js";
import { bare, isUpdate, nodesIn } from "./syntax.js";

interface Fraction {
  readonly node: ts.Node;
  readonly numerator: Expression;
  readonly denominator: Expression;
  /**
   * JavaScript's value is the fraction itself; or the `nearest` number to it; or is `close`: not always the
   * nearest, but on the same side of every whole number and every half.
   */
  readonly rounding: "none" | "nearest" | "close";
  /** A constant whose multiples are close. */
  readonly scalesWell?: boolean;
}

const SCALE_BY_HAND = "Multiply both sides by the denominators, or use mulDiv.";

export function isFractional(context: Context, written: ts.Expression): boolean {
  const node = bare(written);
  const value = constantValue(context, node);
  if (value !== undefined) return isFraction(value);
  if (!ts.isBinaryExpression(node)) return false;
  const operator = node.operatorToken.getText();
  return (
    operator === "/" ||
    ("+-*".includes(operator) && [node.left, node.right].some((side) => isFractional(context, side)))
  );
}

function plainValue(expression: Expression): number | undefined {
  return expression.kind === "integer" && !expression.constant ? expression.value : undefined;
}

function term(node: ts.Node, operand: Expression): Expression {
  return operand.kind === "required" && operand.as === "term"
    ? operand
    : { kind: "required", node, type: NUMBER, operand, as: "term" };
}

function times(node: ts.Node, left: Expression, right: Expression): Expression {
  const [one, other] = [left, right].map(plainValue);
  if (one === 1 || other === 1) return one === 1 ? right : left;
  if (one !== undefined && other !== undefined && Math.abs(one * other) < 2 ** 51)
    return integer(node, one * other + 0);
  return term(node, binary(node, "*", left, right));
}

/** Both denominators are powers of two, so the larger serves both. */
function sumOf(node: ts.Node, operator: "+" | "-", left: Fraction, right: Fraction): Fraction {
  const [one, other] = [left, right].map(
    ({ denominator }) => plainValue(denominator) ?? refuse("rounded-fraction", node, SCALE_BY_HAND),
  );
  const common = Math.max(one, other);
  const [first, second] = [
    times(node, left.numerator, integer(node, common / one)),
    times(node, right.numerator, integer(node, common / other)),
  ];
  return {
    node,
    numerator: term(node, binary(node, operator, first, second)),
    denominator: integer(node, common),
    rounding: "none",
  };
}

function productOf(node: ts.Node, left: Fraction, right: Fraction): Fraction {
  const numerator = times(node, left.numerator, right.numerator);
  const denominator = times(node, left.denominator, right.denominator);
  if (left.rounding === "none" && right.rounding === "none")
    return { node, numerator, denominator, rounding: "none" };
  const [rounded, other] = left.rounding === "none" ? [right, left] : [left, right];
  if (rounded.scalesWell && plainValue(other.denominator) === 1 && other.rounding === "none")
    return { node, numerator: term(node, numerator), denominator, rounding: "close" };
  const [by, over] = [rounded.numerator, rounded.denominator].map(plainValue);
  const quotient =
    by !== undefined && over !== undefined && `Write \`(${other.node.getText()} * ${by}) / ${over}\`.`;
  return refuse("rounded-fraction", node, quotient || "Multiply first, and divide once, at the end.");
}

function quotientOf(node: ts.Node, left: Fraction, right: Fraction): Fraction {
  const denominator = times(node, left.denominator, right.numerator);
  const isExact = Number.isInteger(Math.log2(plainValue(denominator) ?? 0));
  return {
    node,
    numerator: times(node, left.numerator, right.denominator),
    denominator,
    rounding: isExact ? "none" : "nearest",
  };
}

function lowerFraction(context: Context, written: ts.Expression): Fraction {
  const node = bare(written);
  if (!isFractional(context, node))
    return {
      node: written,
      numerator: lowerAs(context, node, NUMBER),
      denominator: integer(node, 1),
      rounding: "none",
    };
  const value = constantValue(context, node);
  if (value !== undefined || !ts.isBinaryExpression(node)) {
    const { numerator, denominator, isExact, isClose } =
      ratioOf(value ?? 0) ?? refuse("rounded-fraction", node, "Use a simpler fraction.");
    return {
      node,
      numerator: integer(node, numerator),
      denominator: integer(node, denominator),
      rounding: isExact ? "none" : "nearest",
      scalesWell: isClose,
    };
  }
  const [left, right] = [lowerFraction(context, node.left), lowerFraction(context, node.right)];
  const operator = node.operatorToken.getText();
  if (operator === "*") return productOf(node, left, right);
  if (left.rounding !== "none" || right.rounding !== "none")
    refuse("rounded-fraction", node, "Put it over one denominator, as in `(7 * a + 3 * b) / 10`.");
  return operator === "/"
    ? quotientOf(node, left, right)
    : sumOf(node, operator === "+" ? "+" : "-", left, right);
}

function rounded(node: ts.Node, rounding: Rounding, { numerator, denominator }: Fraction): Expression {
  const [dividend, divisor] = [numerator, denominator].map(plainValue);
  if (dividend !== undefined && divisor) return integer(node, Math[rounding](dividend / divisor) + 0);
  return divisor === 1 ? numerator : binary(node, rounding, numerator, denominator);
}

/** `Math.round(a / b)` and its kin. */
export function lowerRounded(
  context: Context,
  call: ts.Node,
  rounding: Rounding,
  node: ts.Expression,
): Expression {
  const value = constantValue(context, node);
  return isFraction(value)
    ? integer(call, Math[rounding](value) + 0)
    : rounded(call, rounding, lowerFraction(context, node));
}

/** A whole number is above a fraction if it is above its floor, and below it if it is below its ceiling. */
function roundingFor(relation: Relation): Rounding {
  return relation === ">" || relation === "<=" ? "floor" : "ceil";
}

export function lowerFractionalComparison(
  context: Context,
  node: ts.BinaryExpression,
  relation: Relation,
): Expression {
  const [left, right] = [lowerFraction(context, node.left), lowerFraction(context, node.right)];
  const isWhole = ({ denominator }: Fraction): boolean => plainValue(denominator) === 1;
  const isOrder = relation !== "==" && relation !== "!=";
  if (isOrder && isWhole(left))
    return comparison(node, left.numerator, relation, rounded(right.node, roundingFor(relation), right));
  if (isOrder && isWhole(right))
    return comparison(
      node,
      rounded(left.node, roundingFor(MIRRORED[relation]), left),
      relation,
      right.numerator,
    );

  const close = [left, right].find(({ rounding }) => rounding === "close");
  if (close && !isWhole(left) && !isWhole(right)) refuse("rounded-fraction", close.node, SCALE_BY_HAND);
  // Multiplied out, the operands come in another order than they were written in.
  const acts = (side: Fraction): boolean =>
    nodesIn(side.node).some((each) => ts.isCallExpression(each) || isUpdate(each));
  if (acts(left) && acts(right))
    refuse("unsupported-syntax", node.right, "Put its calls in a `const` first.");
  const scaled = (one: Fraction, other: Fraction): Expression => {
    const { denominator } = other;
    const isKnown = (plainValue(denominator) ?? 0) > 0;
    return term(
      node,
      times(
        node,
        one.numerator,
        isKnown
          ? denominator
          : { kind: "required", node: denominator.node, type: NUMBER, operand: denominator, as: "divisor" },
      ),
    );
  };
  return comparison(node, scaled(left, right), relation, scaled(right, left));
}
