// The parts of a message that are made from the source: quotations, and code to write instead.
import { ts } from "ts-morph";
import { type Range, SAFE, showRange } from "./range.js";

const LONGEST = 60;

export function textOf(node: ts.Node): string {
  return node.getText().replace(/\s+/g, " ");
}

export function quoted(node: ts.Node): string {
  const text = textOf(node);
  return `\`${text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text}\``;
}

export function mayBe(node: ts.Node, range: Range): string {
  return `${quoted(node)} ${range.min === range.max ? "is" : "may be"} ${showRange(range)}`;
}

/** `x++` and `x += y` as the place that they assign to and the value that they give it. */
function spellOut(node: ts.Node): { target?: string; value: string } {
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const operator = ts.tokenToString(node.operator);
    const target = textOf(node.operand);
    if (operator === "++" || operator === "--") return { target, value: `${target} ${operator[0]} 1` };
  } else if (ts.isBinaryExpression(node)) {
    const { left, operatorToken, right } = node;
    const { kind } = operatorToken;
    if (kind >= ts.SyntaxKind.FirstCompoundAssignment && kind <= ts.SyntaxKind.LastCompoundAssignment) {
      const isLoose = ts.isBinaryExpression(right) || ts.isConditionalExpression(right);
      const operand = isLoose ? `(${textOf(right)})` : textOf(right);
      return {
        target: textOf(left),
        value: `${textOf(left)} ${textOf(operatorToken).slice(0, -1)} ${operand}`,
      };
    }
  }
  return { value: textOf(node) };
}

/** The node with its value wrapped, ready to be pasted in its place. */
export function rewritten(node: ts.Node, wrap: (value: string) => string): string {
  const { target, value } = spellOut(node);
  return `\`${target ? `${target} = ` : ""}${wrap(value.length > 2 * LONGEST ? "…" : value)}\``;
}

export function asChecked(node: ts.Node, max: number): string {
  return rewritten(node, (value) => `checked(${value}, ${max === SAFE.max ? "U53_MAX" : max})`);
}

/** The ways to bring a value that may be `found` within `wanted`. */
export function waysIntoRange(node: ts.Node, found: Range, wanted: Range): string {
  if (found.min > wanted.max || found.max < wanted.min) return "Change the value, or widen the type.";
  const clamped = rewritten(node, (value) => {
    const raised = found.min < wanted.min ? `Math.max(${value}, ${wanted.min})` : value;
    return found.max > wanted.max ? `Math.min(${raised}, ${wanted.max})` : raised;
  });
  // `checked` states a range that starts at 0.
  const canState = Math.max(found.min, wanted.min) >= 0 && Math.max(found.min, 0) >= wanted.min;
  const stated = canState ? `If it always fits, write ${asChecked(node, wanted.max)}. ` : "";
  return `${stated}To clamp it, write ${clamped}. Or compare it first, or widen the type.`;
}

export function asAt(node: ts.Node): string {
  if (!ts.isElementAccessExpression(node)) return "`at(items, index)`";
  return `\`at(${textOf(node.expression)}, ${textOf(node.argumentExpression)})\``;
}

/** For `a / b` and `a /= b`. */
export function asQuotient(node: ts.Node): string {
  return rewritten(node, (value) => `Math.floor(${value})`);
}

/** A shift by a constant as arithmetic, which keeps all the bits. */
export function withoutShift(node: ts.Node): string | undefined {
  if (!ts.isBinaryExpression(node) || !ts.isNumericLiteral(node.right)) return undefined;
  const operator = textOf(node.operatorToken);
  if (!/^(<<|>>>?)$/.test(operator)) return undefined;
  const operand = ts.isBinaryExpression(node.left) ? `(${textOf(node.left)})` : textOf(node.left);
  const scale = 2 ** Number(node.right.text);
  return `For all of it, write \`${operator === "<<" ? `${operand} * ${scale}` : `Math.floor(${operand} / ${scale})`}\`.`;
}
