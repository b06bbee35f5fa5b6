// Questions about syntax alone.
import { ts } from "ts-morph";

export type FunctionNode = ts.FunctionDeclaration | ts.ArrowFunction | ts.FunctionExpression;

export type MethodCall = ts.CallExpression & { readonly expression: ts.PropertyAccessExpression };

function isConstAssertion(node: ts.Node): node is ts.AsExpression {
  return ts.isAsExpression(node) && ts.isConstTypeReference(node.type);
}

/** Without what changes no value: parentheses, `as const` and `satisfies`. */
export function bare(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) || isConstAssertion(node) || ts.isSatisfiesExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

/** Whether `?.` follows it, so that it is used only where it is present. */
export function isTestedByChain(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isExpression(parent) && bare(parent) !== parent) return isTestedByChain(parent);
  const isLink = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return isLink && parent.expression === node && parent.questionDotToken !== undefined;
}

export function isInlineFunction(node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

/** The function that a declaration names: its own, or that of `const name = () => …`. */
export function functionOf(declaration: ts.Node | undefined): FunctionNode | undefined {
  if (declaration && ts.isFunctionDeclaration(declaration)) return declaration;
  const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  const inner = value ? bare(value) : undefined;
  return inner && isInlineFunction(inner) ? inner : undefined;
}

export function isTable({ initializer }: ts.VariableDeclaration): boolean {
  const value = initializer && bare(initializer);
  return value !== undefined && (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value));
}

export function isMethodCall(node: ts.Node, ...names: string[]): node is MethodCall {
  return (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    names.includes(node.expression.name.text)
  );
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export type Update = (ts.PrefixUnaryExpression | ts.PostfixUnaryExpression) & {
  readonly operator: ts.PostfixUnaryOperator;
};

export function isUpdate(node: ts.Node): node is Update {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** A node and all inside it. */
export function nodesIn(node: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  const visit = (each: ts.Node): void => {
    nodes.push(each);
    ts.forEachChild(each, visit);
  };
  visit(node);
  return nodes;
}

/** What a piece of code assigns to. */
export function targetsIn(code: ts.Node): ts.Expression[] {
  return nodesIn(code).flatMap((node) =>
    isUpdate(node) ? [node.operand] : isAssignment(node) ? [node.left] : [],
  );
}
