import type { Expression, ExpressionOf } from "../ir.js";
import { mayBeAbsent, operandsOf, subexpressionsOf } from "../ir-tools.js";
import { clamp } from "../range.js";
import { combine, effectsOf, locationOf, overlap } from "./effects.js";
import type { Facts, Gap } from "./facts.js";
import { type Term, termOf } from "./terms.js";
import { ceilingsOf, rangeOf, relativeGap } from "./values.js";

/** As in `2 * i + 1`, which is near `2 * i + 3`. */
function isMultiple({ operator, left, right }: ExpressionOf<"binary">): boolean {
  return operator === "*" && (left.kind === "integer" || right.kind === "integer");
}

/** The terms that the stored value might be related to. */
function neighboursOf(value: Expression, facts: Facts): Term[] {
  const related = [value, ...ceilingsOf(value, facts).map(([ceiling]) => ceiling)];
  const parts = related
    .flatMap(subexpressionsOf)
    .filter((part) => part.type.kind === "integer" && (part.kind !== "binary" || isMultiple(part)));
  const terms = [
    ...parts.flatMap((part) => termOf(part) ?? []),
    ...[...facts.gaps].flatMap(({ left, right }) => [left, right]),
  ];
  return [...new Map(terms.map((term) => [term.key, term])).values()];
}

/** What is known after `target = value`: the target takes over all that was known of the value. */
export function afterStore(target: Expression, value: Expression, facts: Facts): Facts {
  const address = combine(operandsOf(target).map(effectsOf));
  const written = new Set([...locationOf(target), ...address.writes, ...effectsOf(value).writes]);
  const rest = facts.without(written);
  const term = termOf(target);
  // After `xs[xs[0]] = 1`, the same words may name another item.
  if (!term || overlap(address.reads, written)) return rest;
  if (target.type.kind !== "integer")
    return mayBeAbsent(target.type) ? rest.withRange(term, rangeOf(value, facts)) : rest;

  const gaps = neighboursOf(value, facts).flatMap((other): Gap[] => {
    if (overlap(other.reads, written)) return [];
    return [
      { left: term, right: other, most: relativeGap(value, other.expression, facts) },
      { left: other, right: term, most: relativeGap(other.expression, value, facts) },
    ];
  });
  return rest.withRange(term, clamp(rangeOf(value, facts), term.range)).withGaps(gaps);
}
