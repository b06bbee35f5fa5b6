import { ts } from "ts-morph";
import type { Block, Case, Expression, Statement, Type } from "../ir.js";
import { NUMBER } from "../ir-build.js";
import { lowerAs } from "./assignability.js";
import { commentAbove } from "./comments.js";
import { lowerLiteral } from "./constants.js";
import { type Context, refuse } from "./context.js";

function lowerLabel(context: Context, node: ts.Expression, type: Type, seen: Set<unknown>): Expression {
  const label: Expression =
    type.kind === "integer"
      ? { ...lowerLiteral(context, node), kind: "integer", node, type: NUMBER }
      : lowerAs(context, node, type);
  if (label.kind !== "integer" && label.kind !== "member") refuse("not-constant", node);
  const value = label.kind === "integer" ? label.value : label.member;
  if (seen.has(value)) refuse("duplicate-value", node);
  seen.add(value);
  return label;
}

function lowerCaseBody(context: Context, { statements }: ts.CaseOrDefaultClause): Block {
  if (statements.length === 1 && ts.isBlock(statements[0])) return context.lowerBody(statements[0]);
  // Without braces, a variable would be in scope in the later cases too.
  const variable = statements.find(ts.isVariableStatement);
  if (variable) refuse("unsupported-syntax", variable, "Put braces around this case.");
  return context.lowerStatements(statements);
}

function coversAll(type: Type, seen: ReadonlySet<unknown>): boolean {
  if (type.kind === "enum") return seen.size === type.enum.members.length;
  if (type.kind !== "integer" || !type.names || !type.range) return false;
  const { min, max } = type.range;
  return [...seen].filter((value) => Number(value) >= min && Number(value) <= max).length === max - min + 1;
}

/** Only empty cases share a body: analysis/paths.ts refuses one that falls through. */
export function lowerSwitch(context: Context, node: ts.SwitchStatement): Statement[] {
  const subject = context.lowerExpression(node.expression);
  const { type } = subject;
  if (type.kind !== "integer" && type.kind !== "enum")
    refuse("type-mismatch", node.expression, "an integer or an enum");

  const { clauses } = node.caseBlock;
  const seen = new Set<unknown>();
  const cases: Case[] = [];
  let group: ts.CaseOrDefaultClause[] = [];
  for (const clause of clauses) {
    group.push(clause);
    if (clause.statements.length === 0 && clause !== clauses.at(-1)) continue;
    cases.push({
      node: clause,
      comment: group.flatMap(commentAbove),
      labels: group
        .filter(ts.isCaseClause)
        .map(({ expression }) => lowerLabel(context, expression, type, seen)),
      isDefault: group.some(ts.isDefaultClause),
      body: lowerCaseBody(context, clause),
    });
    group = [];
  }

  // A C compiler sees that a switch covers every member only if it has a default.
  const isComplete = coversAll(type, seen);
  if ((type.kind === "enum" || isComplete) && !cases.some(({ isDefault }) => isDefault)) {
    const last = isComplete ? cases.pop() : undefined;
    cases.push({ node, comment: [], labels: [], body: [], ...last, isDefault: true });
  }
  return [{ kind: "switch", subject, cases }];
}
