import { ts } from "ts-morph";
import type { Block, Statement } from "../ir.js";
import { typeToHold, when } from "../ir-build.js";
import { isArray } from "../ir-tools.js";
import { lowerAs, unite } from "./assignability.js";
import { lowerEffect } from "./assignments.js";
import { commentAbove, commentAfter, commentOf, followsBlankLine } from "./comments.js";
import { type Context, refuse } from "./context.js";
import { conditionOrHole } from "./holes.js";
import { lowerFor, lowerForOf, lowerWhile } from "./loops.js";
import { lowerSwitch } from "./switch.js";
import { lowerVariables } from "./variables.js";

function lowerIf(context: Context, node: ts.IfStatement): Block {
  const condition = conditionOrHole(context, node.expression);
  const whenTrue = lowerBody(context, node.thenStatement);
  const whenFalse = node.elseStatement ? lowerBody(context, node.elseStatement) : [];
  return [when(condition, whenTrue, whenFalse)];
}

function isVoid(context: Context, node: ts.Expression): boolean {
  return (context.checker.getTypeAtLocation(node).flags & ts.TypeFlags.Void) !== 0;
}

function lowerReturn(context: Context, node: ts.Node, expression: ts.Expression | undefined): Block {
  const caller = context.callers[context.callers.length - 1];
  const { returns, isDeclared } = caller;
  if (!expression || (returns ? returns.kind === "void" : isVoid(context, expression))) {
    if (returns && returns.kind !== "void") refuse("unsupported-syntax", node, "Return a value here too.");
    caller.returns = { kind: "void" };
    return [...(expression ? lowerEffect(context, expression) : []), { kind: "return" }];
  }
  if (returns && isDeclared) return [{ kind: "return", value: lowerAs(context, expression, returns) }];
  const value = context.lowerExpression(expression);
  if (isArray(value.type))
    refuse("unsupported-syntax", expression, "Return the struct that holds the array.");
  caller.returns = returns ? unite(returns, value) : typeToHold(value);
  return [{ kind: "return", value }];
}

function lowerStatement(context: Context, node: ts.Statement): Block {
  if (ts.isVariableStatement(node)) return lowerVariables(context, node.declarationList);
  if (ts.isExpressionStatement(node)) return lowerEffect(context, node.expression);
  if (ts.isIfStatement(node)) return lowerIf(context, node);
  if (ts.isForStatement(node)) return lowerFor(context, node);
  if (ts.isForOfStatement(node)) return lowerForOf(context, node);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node)) return lowerWhile(context, node);
  if (ts.isSwitchStatement(node)) return lowerSwitch(context, node);
  if (ts.isReturnStatement(node)) return lowerReturn(context, node, node.expression);
  if (ts.isBreakStatement(node)) return [{ kind: "break" }];
  if (ts.isContinueStatement(node)) return [{ kind: "continue" }];
  if (ts.isBlock(node)) return [{ kind: "block", body: lowerBody(context, node) }];
  if (ts.isEmptyStatement(node) || ts.isTypeAliasDeclaration(node)) return [];

  if (ts.isThrowStatement(node) || ts.isTryStatement(node)) refuse("exception", node);
  if (ts.isFunctionDeclaration(node)) refuse("closure", node);
  if (ts.isClassDeclaration(node)) refuse("class", node);
  if (ts.isLabeledStatement(node))
    refuse(
      "unsupported-syntax",
      node.label,
      "There are no labels: move the loop into a function and return.",
    );
  return refuse(
    "unsupported-syntax",
    node,
    "Use if, switch, for, for…of, while or do; declare types at the top level.",
  );
}

export function lowerStatements(context: Context, nodes: readonly ts.Statement[]): Block {
  return nodes.flatMap((node): Block => {
    const [first, ...rest] = context.attempt(() => lowerStatement(context, node), node) ?? [];
    const comment = commentOf(node);
    if (!first && comment.length === 0) return [];
    return [{ ...(first ?? { kind: "remark" }), comment, spaced: followsBlankLine(node) }, ...rest];
  });
}

/** The body of a function, a branch or a loop, with or without braces. */
export function lowerBody(context: Context, node: ts.Statement | ts.Expression): Block {
  if (ts.isExpression(node)) {
    const statements = context.attempt(() => lowerReturn(context, node, node), node) ?? [];
    return statements.filter((each) => each.kind !== "return" || each.value);
  }
  if (!ts.isBlock(node)) return lowerStatements(context, [node]);
  const remark = (comment: readonly string[]): Statement[] =>
    comment.length > 0 ? [{ kind: "remark", comment }] : [];
  return [
    ...remark(commentAfter(node.getSourceFile(), node.statements.pos)),
    ...lowerStatements(context, node.statements),
    ...remark(commentAbove(node.getLastToken() ?? node)),
  ];
}
