// A function with a plain `number` in its signature is analysed for the ranges of each call, so that
// `clamp(x, 0, 9)` is known to be a digit. A lifted one starts from all that its caller knows.
import type { Block, Expression, ExpressionOf, Routine } from "../ir.js";
import { NUMBER, nextId, reference } from "../ir-build.js";
import { dependsOnCaller } from "../ir-tools.js";
import { clamp, hull, type Range, SAFE } from "../range.js";
import { effectsOfBlock, locationOf } from "./effects.js";
import { Facts } from "./facts.js";
import { followRoutine, type Return } from "./flow.js";
import { type Summariser, type Summary, summarisers } from "./summaries.js";
import { declaredRange, SMALL, termOf } from "./terms.js";
import { gapBetween, rangeOf, relativeGap } from "./values.js";

/** Helpers that call helpers multiply their cases. Beyond this many, one that knows nothing serves. */
const MOST_CASES = 256;

class Callee implements Summariser {
  readonly #entries = new Map<string, Facts>();
  readonly #unknown = new Facts();
  readonly #returns = new WeakMap<Facts, readonly Return[]>();
  #isBusy = false;

  constructor(private readonly routine: Routine) {}

  /** Each integer parameter, as the function reads it, with its argument. */
  #integersOf({ args }: ExpressionOf<"call">): { parameter: Expression; argument: Expression }[] {
    const { node, parameters } = this.routine;
    return parameters.flatMap((each, index) =>
      each.type.kind === "integer" ? [{ parameter: reference(node, each), argument: args[index] }] : [],
    );
  }

  /** What is known at the function's start. Calls that agree on that get the very same facts. */
  entryOf(call: ExpressionOf<"call">, facts: Facts): Facts {
    if (this.routine.isLifted) return facts;
    const bound = this.#integersOf(call).flatMap(({ parameter, argument }) => {
      const term = termOf(parameter);
      return term ? [{ term, argument, range: clamp(rangeOf(argument, facts), term.range) }] : [];
    });
    const gaps = bound.flatMap((one) =>
      bound.map((other) => ({
        left: one.term,
        right: other.term,
        most: relativeGap(one.argument, other.argument, facts),
      })),
    );
    const key = [
      ...bound.flatMap(({ range }) => [range.min, range.max]),
      ...gaps.map(({ most }) => most),
    ].join();
    if (!this.#entries.has(key) && this.#entries.size < MOST_CASES)
      this.#entries.set(
        key,
        bound.reduce((entry, { term, range }) => entry.withRange(term, range), new Facts()).withGaps(gaps),
      );
    return this.#entries.get(key) ?? this.#unknown;
  }

  summarise(call: ExpressionOf<"call">, facts: Facts): Summary {
    const { routine } = this;
    const entry = this.entryOf(call, facts);
    // The facts that a lifted function starts from may speak of its own call.
    if (this.#isBusy) return { range: declaredRange(call), ceilings: [] };
    this.#isBusy = true;
    const returns = this.#returns.get(entry) ?? followRoutine(routine, entry);
    this.#isBusy = false;
    this.#returns.set(entry, returns);
    if (returns.length === 0) return { range: clamp({ min: 0, max: 0 }, declaredRange(call)), ceilings: [] };

    const found = returns.map((each) => rangeOf(each.value, each.facts)).reduce(hull);
    const range = clamp(found, declaredRange(call));
    if (routine.isLifted) return { range, ceilings: [], returns };
    const { writes } = effectsOfBlock(routine.body);
    const ceilings = this.#integersOf(call).flatMap(({ parameter, argument }) => {
      const most = Math.max(...returns.map((each) => gapBetween(each.value, parameter, each.facts)));
      return Math.abs(most) < SMALL && !writes.has(locationOf(parameter)[0])
        ? [[argument, -most] as const]
        : [];
    });
    return { range, ceilings };
  }
}

/** From here on, ranges see through calls of these functions. */
export function summarise(routines: Iterable<Routine>): ReadonlyMap<Routine, Callee> {
  const callees = new Map(
    [...routines].filter(dependsOnCaller).map((routine) => [routine, new Callee(routine)]),
  );
  for (const [routine, callee] of callees) summarisers.set(routine, callee);
  return callees;
}

/** What some statements may return, by the declared types and one variable's range alone. */
export function rangeOfResult(body: Block, variable: Expression, range: Range): Range {
  const { node } = variable;
  const term = termOf(variable);
  const routine: Routine = {
    id: nextId(),
    name: "",
    node,
    comment: [],
    parameters: [],
    returns: NUMBER,
    body,
  };
  const returns = followRoutine(routine, term ? new Facts().withRange(term, range) : new Facts());
  return returns.length > 0 ? returns.map(({ value, facts }) => rangeOf(value, facts)).reduce(hull) : SAFE;
}
