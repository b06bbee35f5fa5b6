// Makes a function of some statements, so that a loop can stand in an expression.
import type { ts } from "ts-morph";
import { textOf } from "../advice.js";
import { type FlattenOptions, flatten } from "../flatten.js";
import type { Block, Expression, Routine, Type, Variable } from "../ir.js";
import { nextId, reference } from "../ir-build.js";
import { mapExpressions } from "../ir-rewrite.js";
import { expressionsIn, mayBeAbsent, statementsIn } from "../ir-tools.js";
import { type Context, refuse } from "./context.js";

/** Nothing is proved yet, so whatever might fail or draw on the budget keeps its place. */
const BEFORE_ANALYSIS: FlattenOptions = {
  isWatched: (expression) =>
    expression.kind === "call" ||
    expression.kind === "checked" ||
    (expression.kind === "item" && expression.isClaimed) ||
    (expression.kind === "field" && mayBeAbsent(expression.owner.type)),
};

export function flattened(block: Block): Block {
  return flatten(block, BEFORE_ANALYSIS);
}

/** The variables that a block uses and does not declare. */
function capturedBy(body: Block): Variable[] {
  const statements = statementsIn(body);
  const own = new Set(statements.flatMap((each) => (each.kind === "declare" ? [each.variable] : [])));
  const sorted = statements.flatMap((each) =>
    each.kind === "sort" && each.compare.kind === "call" ? each.compare.args.slice(0, 2) : [],
  );
  for (const item of sorted) if (item.kind === "variable") own.add(item.variable);
  for (const each of statements) {
    if (each.kind === "assign" && each.target.kind === "variable" && !own.has(each.target.variable))
      refuse("captured-assignment", each.target.node);
  }
  return [
    ...new Set(
      expressionsIn(body).flatMap((each) =>
        each.kind === "variable" && !own.has(each.variable) ? [each.variable] : [],
      ),
    ),
  ];
}

export interface Lifted {
  readonly name: string;
  readonly returns: Type;
  readonly body: Block;
  /** Its first parameters, whether it uses them or not. */
  readonly leading?: readonly Variable[];
  readonly staysBelow?: Expression;
}

/** Returns the call that stands for `node`. What the statements use of their function is passed in. */
export function lift(
  context: Context,
  node: ts.Node,
  { name, returns, body, leading = [], staysBelow }: Lifted,
): Expression {
  const flat = flattened(body);
  const captured = [...new Set([...leading, ...capturedBy(flat)])];
  const parameters = new Map(
    captured.map((variable): [Variable, Variable] => [variable, { ...variable, role: "parameter" }]),
  );
  const routine: Routine = {
    id: nextId(),
    name,
    node,
    comment: [textOf(node)],
    parameters: [...parameters.values()],
    returns,
    body: mapExpressions(flat, (each) =>
      each.kind === "variable" ? { ...each, variable: parameters.get(each.variable) ?? each.variable } : each,
    ),
    isLifted: true,
    staysBelow,
  };
  context.routines.set(node, routine);
  return {
    kind: "call",
    node,
    type: returns,
    routine,
    args: captured.map((variable) => reference(node, variable)),
  };
}
