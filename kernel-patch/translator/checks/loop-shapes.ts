// Loops whose rounds follow the size of the caller's input.
import { ts } from "ts-morph";
import { countersOf, endsOf } from "../analysis/rounds.js";
import { bare, isMethodCall } from "../frontend/syntax.js";
import type { Expression, Field, Program, StatementOf, Variable } from "../ir.js";
import { arrayTypeOf, expressionsIn, operandsOf, statementsIn } from "../ir-tools.js";

type Loop = StatementOf<"loop">;

/** A set of 8,192 CPUs. On most machines it has a word or two. */
const MASK_WORDS = 256;

/** The spans that a loop counts up through. */
function spansOf(loop: Loop): Expression[] {
  const starts = loop.start.flatMap((each) =>
    each.kind === "declare" && each.value?.kind === "integer" && each.value.value >= 0 ? [each.variable] : [],
  );
  return countersOf(loop)
    .flatMap((counter) => (starts.includes(counter.variable) ? endsOf(loop, counter) : []))
    .flatMap((end) => (end.kind === "length" && end.array.type.kind === "span" ? [end.array] : []));
}

export class InputSpans {
  /** A span that the program fills in itself may be a view of anything. */
  readonly #filled: ReadonlySet<Field>;
  /** Whether a span parameter may be a view of the program's own array. */
  readonly #hasViews: boolean;

  constructor({ routines }: Program) {
    const expressions = routines.flatMap(({ body }) => expressionsIn(body));
    this.#filled = new Set(expressions.flatMap((each) => (each.kind === "object" ? each.struct.fields : [])));
    this.#hasViews = expressions
      .flatMap((each) => (each.kind === "call" || each.kind === "object" ? operandsOf(each) : []))
      .some(({ kind, type }) => kind === "table" || type.kind === "list");
  }

  /** The field of the input that a loop makes one pass over. */
  passOf(loop: Loop): Field | undefined {
    return spansOf(loop)
      .flatMap((span) => (span.kind === "field" && !this.#filled.has(span.field) ? [span.field] : []))
      .at(0);
  }

  /** Whether a loop goes over the words of one of the input's masks. */
  isOverMask(loop: Loop): boolean {
    return spansOf(loop).some((span) => {
      const { item, capacity } = arrayTypeOf(span);
      const isInput = !this.#hasViews || (span.kind === "field" && !this.#filled.has(span.field));
      return isInput && item.kind === "integer" && capacity.value <= MASK_WORDS;
    });
  }
}

/** The hidden index of a loop over an array, if that starts at the first item. */
export function counterFromZero({ start: [first] }: Loop): Variable | undefined {
  if (first?.kind !== "declare" || first.variable.role !== "counter") return undefined;
  return first.value?.kind === "integer" && first.value.value === 0 ? first.variable : undefined;
}

/** The source of a `for…of` that always goes through all of a span, and so can pay for that at once. */
export function wholeSpanOf(loop: Loop): ts.Expression | undefined {
  const node = loop.rounds?.node;
  if (!node || !ts.isForOfStatement(node) || isMethodCall(bare(node.expression), "entries")) return undefined;
  const mayLeave = statementsIn(loop.body).some(({ kind }) => kind === "break" || kind === "return");
  return spansOf(loop).length > 0 && !mayLeave ? node.expression : undefined;
}
