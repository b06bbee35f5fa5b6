import { ts } from "ts-morph";
import type { Statement } from "../ir.js";
import { lowerAs } from "./assignability.js";
import { lowerEffect } from "./assignments.js";
import { commentAbove, commentAfter, commentOf, followsBlankLine } from "./comments.js";
import { type Context, refuse } from "./context.js";
import { lowerFor, lowerForOf, lowerWhile } from "./loops.js";
import { lowerCondition } from "./operators.js";
import { lowerSwitch } from "./switch.js";
import { lowerVariables } from "./variables.js";

function lowerIf(context: Context, node: ts.IfStatement): Statement[] {
  const condition = context.attempt(() => lowerCondition(context, node.expression));
  const whenTrue = lowerBody(context, node.thenStatement);
  const whenFalse = node.elseStatement ? lowerBody(context, node.elseStatement) : [];
  return condition ? [{ kind: "if", condition, whenTrue, whenFalse }] : [];
}

function lowerReturn(context: Context, { expression }: ts.ReturnStatement): Statement[] {
  const { returns } = context.callers[context.callers.length - 1];
  if (!expression) return [{ kind: "return" }];
  if (returns.kind === "void") return [...lowerEffect(context, expression), { kind: "return" }];
  return [{ kind: "return", value: lowerAs(context, expression, returns) }];
}

function lowerStatement(context: Context, node: ts.Statement): Statement[] {
  if (ts.isVariableStatement(node)) return lowerVariables(context, node.declarationList);
  if (ts.isExpressionStatement(node)) return lowerEffect(context, node.expression);
  if (ts.isIfStatement(node)) return lowerIf(context, node);
  if (ts.isForStatement(node)) return lowerFor(context, node);
  if (ts.isForOfStatement(node)) return lowerForOf(context, node);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node)) return lowerWhile(context, node);
  if (ts.isSwitchStatement(node)) return lowerSwitch(context, node);
  if (ts.isReturnStatement(node)) return lowerReturn(context, node);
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

export function lowerStatements(context: Context, nodes: readonly ts.Statement[]): Statement[] {
  return nodes.flatMap((node) => {
    const [first, ...rest] = context.attempt(() => lowerStatement(context, node)) ?? [];
    const comment = commentOf(node);
    if (!first && comment.length === 0) return [];
    return [{ ...(first ?? { kind: "remark" }), comment, spaced: followsBlankLine(node) }, ...rest];
  });
}

/** The body of a function, a branch or a loop, with or without braces. */
export function lowerBody(context: Context, node: ts.Statement): Statement[] {
  if (!ts.isBlock(node)) return lowerStatements(context, [node]);
  const remark = (comment: readonly string[]): Statement[] =>
    comment.length > 0 ? [{ kind: "remark", comment }] : [];
  return [
    ...remark(commentAfter(node.getSourceFile(), node.statements.pos)),
    ...lowerStatements(context, node.statements),
    ...remark(commentAbove(node.getLastToken() ?? node)),
  ];
}
