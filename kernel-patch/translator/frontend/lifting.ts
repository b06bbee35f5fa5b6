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

/** The variables that a function uses and does not declare. */
function capturedBy({ parameters, body }: Routine): Variable[] {
  const statements = statementsIn(body);
  const own = new Set([
    ...parameters,
    ...statements.flatMap((each) => (each.kind === "declare" ? [each.variable] : [])),
  ]);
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

/** Gives a function the variables that it uses of the one around it, as more parameters with the same ids. */
export function closed(routine: Routine): { routine: Routine; captured: readonly Variable[] } {
  const captured = capturedBy(routine);
  const own = new Map(
    captured.map((variable): [Variable, Variable] => [variable, { ...variable, role: "parameter" }]),
  );
  const body = mapExpressions(routine.body, (each) =>
    each.kind === "variable" ? { ...each, variable: own.get(each.variable) ?? each.variable } : each,
  );
  return {
    routine: { ...routine, parameters: [...routine.parameters, ...own.values()], body, isNested: true },
    captured,
  };
}

/** Returns the call that stands for `node`. */
export function lift(context: Context, node: ts.Node, { body, leading = [], ...rest }: Lifted): Expression {
  const open = { ...rest, id: nextId(), node, comment: [textOf(node)], parameters: leading, isLifted: true };
  const { routine, captured } = closed({ ...open, body: flattened(body) });
  context.routines.set(node, routine);
  const args = [...leading, ...captured].map((variable) => reference(node, variable));
  return { kind: "call", node, type: routine.returns, routine, args };
}
