// Calls that touch the watch must run once each, in JavaScript's order, or another place would fail first.
import type { Block, Expression } from "../ir.js";
import {
  expressionsIn,
  expressionsOf,
  isArray,
  operandsOf,
  statementsIn,
  subexpressionsOf,
} from "../ir-tools.js";

/** The calls that need a statement of their own, since C would leave their order open or make them twice. */
export function callsToSetApart(
  body: Block,
  isWatched: (expression: Expression) => boolean,
): Set<Expression> {
  const callsIn = (parts: readonly Expression[]): Expression[] =>
    parts.flatMap(subexpressionsOf).filter(isWatched);
  const beforeLast = (operands: readonly Expression[]): Expression[] =>
    callsIn(
      operands.slice(
        0,
        Math.max(
          operands.findLastIndex((operand) => callsIn([operand]).length > 0),
          0,
        ),
      ),
    );

  const inExpressions = expressionsIn(body).flatMap((expression) => {
    // An array's path is written once for its items and once for their count.
    if (isArray(expression.type)) return callsIn([expression]);
    return expression.kind === "logical" || expression.kind === "conditional"
      ? []
      : beforeLast(operandsOf(expression));
  });
  const inStatements = statementsIn(body).flatMap((statement) => {
    if (statement.kind === "assign") return callsIn([statement.target]);
    // The item comes before the test for room.
    return statement.kind === "append" ? callsIn(expressionsOf(statement)) : [];
  });
  return new Set([...inExpressions, ...inStatements]);
}
