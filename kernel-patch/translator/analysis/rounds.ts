// Proves that a loop ends, and after how many rounds.
import type { Expression, StatementOf, Variable } from "../ir.js";
import { conjunctsOf, statementsIn } from "../ir-tools.js";
import { effectsOfBlock, overlap } from "./effects.js";
import type { Facts } from "./facts.js";
import { splitOffset, termOf } from "./terms.js";
import { gapBetween, rangeOf } from "./values.js";

type Loop = StatementOf<"loop">;

/** A variable that every round moves by the same stride, and that nothing else in the loop sets. */
export interface Counter {
  readonly variable: Variable;
  readonly value: Expression;
  readonly stride: number;
}

function isVariable(expression: Expression, variable: Variable): boolean {
  return expression.kind === "variable" && expression.variable === variable;
}

export function countersOf({ body, step }: Loop): Counter[] {
  const statements = statementsIn([...body, ...step]);
  const maySkip = statementsIn(body).some(({ kind }) => kind === "continue");
  return (maySkip ? step : [...body, ...step]).flatMap((statement) => {
    if (statement.kind !== "assign" || statement.target.kind !== "variable") return [];
    const { variable } = statement.target;
    const [base, stride] = splitOffset(statement.value);
    const stores = statements.filter((one) =>
      one.kind === "declare"
        ? one.variable === variable
        : one.kind === "assign" && isVariable(one.target, variable),
    );
    const counts = isVariable(base, variable) && stride !== 0 && stores.length === 1;
    return counts ? [{ variable, value: statement.target, stride }] : [];
  });
}

/** Each `end` of a `counter < end` that must hold before a round. */
export function endsOf({ form, condition }: Loop, { variable, stride }: Counter): Expression[] {
  if (!condition || form === "do" || stride < 0) return [];
  return conjunctsOf(condition).flatMap((part) =>
    part.kind === "comparison" && part.operator === "<" && isVariable(part.left, variable)
      ? [part.right]
      : [],
  );
}

/** The most rounds that a loop completes, from the facts before it and those at its head. */
export function mostRounds(loop: Loop, before: Facts, head: Facts): number {
  const { writes } = effectsOfBlock([{ ...loop, start: [] }]);
  const limits = countersOf(loop).flatMap((counter) => {
    const { min, max } = rangeOf(counter.value, head);
    const stride = Math.abs(counter.stride);
    const fixedEnds = endsOf(loop, counter).filter((end) => !overlap(termOf(end)?.reads ?? writes, writes));
    return [
      Number.isSafeInteger(max - min) ? Math.floor((max - min) / stride) : Infinity,
      ...fixedEnds.map((end) => Math.max(Math.ceil(gapBetween(end, counter.value, before) / stride), 0)),
    ];
  });
  return Math.min(...limits);
}

/** The most rounds that can lie behind one that begins, from the facts before the loop and those in its body. */
export function roundsBehind(loop: Loop, before: Facts, inside: Facts): number {
  const limits = countersOf(loop).map(({ value, stride }) => {
    const [first, now] = [rangeOf(value, before), rangeOf(value, inside)];
    const distance = stride > 0 ? now.max - first.min : first.max - now.min;
    return Number.isSafeInteger(distance) ? Math.max(Math.floor(distance / Math.abs(stride)), 0) : Infinity;
  });
  return Math.min(...limits);
}
