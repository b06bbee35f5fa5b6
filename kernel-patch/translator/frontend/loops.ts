import { ts } from "ts-morph";
import type { Expression, Statement } from "../ir.js";
import { arrayTypeOf, BOOLEAN, binary, integer, lengthOf, NUMBER, reference } from "../ir-tools.js";
import { pinArray } from "./access.js";
import { lowerEffect } from "./assignments.js";
import { type Context, refuse } from "./context.js";
import { lowerCondition } from "./operators.js";
import { declareVariable, lowerVariables, roleOf } from "./variables.js";

export function lowerWhile(context: Context, node: ts.WhileStatement | ts.DoStatement): Statement[] {
  const form = ts.isDoStatement(node) ? "do" : "while";
  const body = context.lowerBody(node.statement);
  return [
    { kind: "loop", form, start: [], condition: lowerCondition(context, node.expression), step: [], body },
  ];
}

export function lowerFor(context: Context, node: ts.ForStatement): Statement[] {
  const { initializer, incrementor } = node;
  let start: Statement[] = [];
  if (initializer)
    start = ts.isVariableDeclarationList(initializer)
      ? lowerVariables(context, initializer)
      : lowerEffect(context, initializer);
  const body = context.lowerBody(node.statement);
  const condition = node.condition && lowerCondition(context, node.condition);
  const step = incrementor ? lowerEffect(context, incrementor) : [];
  if (incrementor && step.some(({ kind }) => kind === "declare"))
    refuse("unsupported-syntax", incrementor, "Move it into the loop's body.");
  return [{ kind: "loop", form: "for", start, condition, step, body }];
}

/** A counting loop. Like JavaScript's iterator, it reads the length afresh in each round. */
export function lowerForOf(context: Context, node: ts.ForOfStatement): Statement[] {
  const { initializer, expression: source } = node;
  if (!ts.isVariableDeclarationList(initializer))
    refuse("unsupported-syntax", initializer, "Write `for (const item of items)`.");
  const { setUp, array } = pinArray(context, source);
  const type = arrayTypeOf(array).item;
  const counter = context.newVariable("i", NUMBER, "counter");
  const index = (): Expression => reference(source, counter);
  const variable = declareVariable(context, initializer.declarations[0], type, roleOf(initializer));
  const item: Expression = { kind: "item", node: source, type, array, index: index(), trusted: false };
  const loop: Statement = {
    kind: "loop",
    form: "for",
    start: [{ kind: "declare", variable: counter, value: integer(source, 0) }],
    condition: {
      kind: "comparison",
      node: source,
      type: BOOLEAN,
      operator: "<",
      left: index(),
      right: lengthOf(array),
    },
    step: [{ kind: "assign", target: index(), value: binary(source, "+", index(), integer(source, 1)) }],
    body: [{ kind: "declare", variable, value: item }, ...context.lowerBody(node.statement)],
  };
  return [...setUp, loop];
}
