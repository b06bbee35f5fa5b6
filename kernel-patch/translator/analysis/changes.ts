// Wins back what widening gives up at the head of a loop. A variable there holds its first value or
// one that the loop stores; and a sum over at most n rounds has moved by at most n terms.
import type { Expression, StatementOf } from "../ir.js";
import { expressionsOf, operandsOf, statementsIn } from "../ir-tools.js";
import { clamp, hull, intersect, type Range } from "../range.js";
import { binaryRange } from "./arithmetic.js";
import { combine, effectsOf, effectsOfBlock, locationOf, overlap } from "./effects.js";
import type { Facts } from "./facts.js";
import { summaryOf } from "./summaries.js";
import { keyOf } from "./terms.js";
import { rangeOf } from "./values.js";

interface Change {
  /** A variable or a field. */
  readonly place: Expression;
  /** Every value that is stored, but for those that the variable had already. */
  readonly values: Range;
  /** How far all the stores together can move the variable. It includes 0. */
  readonly drift: Range;
}

const STILL: Range = { min: 0, max: 0 };
const ANY: Range = { min: -Infinity, max: Infinity };

function isSame(one: Expression, other: Expression): boolean {
  return keyOf(one) === keyOf(other);
}

/** A bound that may have been rounded is given up, since a later sum could bring it back in range. */
function exact({ min, max }: Range): Range {
  return {
    min: Number.isSafeInteger(min) ? min : -Infinity,
    max: Number.isSafeInteger(max) ? max : Infinity,
  };
}

function sum(one: Range, other: Range): Range {
  return exact({ min: one.min + other.min, max: one.max + other.max });
}

function repeated({ min, max }: Range, times: number): Range {
  return exact({ min: min === 0 ? 0 : min * times, max: max === 0 ? 0 : max * times });
}

/** `value - place`, where the value is the place plus and minus other things. */
function stepOf(place: Expression, value: Expression, facts: Facts): Range {
  if (isSame(value, place)) return STILL;
  if (value.kind === "checked") return stepOf(place, value.operand, facts);
  if (value.kind === "conditional")
    return hull(stepOf(place, value.whenTrue, facts), stepOf(place, value.whenFalse, facts));
  if (value.kind === "call" && place.kind === "variable")
    return (
      summaryOf(value, facts)
        ?.returns?.map((each) => stepOf(place, each.value, each.facts))
        .reduce(hull) ?? ANY
    );
  if (value.kind !== "binary" || (value.operator !== "+" && value.operator !== "-")) return ANY;
  const { operator, left, right } = value;
  if (operator === "+" && isSame(right, place)) return rangeOf(left, facts);
  return sum(stepOf(place, left, facts), binaryRange(operator, STILL, rangeOf(right, facts)));
}

/** What a store may bring that the variable did not hold before: of `max(variable, x)`, only `x`. */
function newValuesOf(place: Expression, value: Expression, facts: Facts): Range {
  const isExtreme = value.kind === "binary" && (value.operator === "min" || value.operator === "max");
  const arms = isExtreme
    ? [value.left, value.right]
    : value.kind === "conditional"
      ? [value.whenTrue, value.whenFalse]
      : [];
  const others = arms.filter((arm) => !isSame(arm, place));
  const all = rangeOf(value, facts);
  return others.length === 1 ? clamp(rangeOf(others[0], facts), all) : all;
}

/** Whether a loop changes a field only by stores that are spelled alike, and so are to one struct. */
function followsField(loop: StatementOf<"loop">, place: Expression): boolean {
  const [location] = locationOf(place);
  const way = combine(operandsOf(place).map(effectsOf));
  const round = [{ ...loop, start: [] }];
  return (
    !overlap(way.reads, effectsOfBlock(round).writes) &&
    statementsIn(round).every(
      (statement) =>
        expressionsOf(statement).every((part) => !effectsOf(part).writes.has(location)) &&
        (statement.kind !== "assign" ||
          locationOf(statement.target)[0] !== location ||
          isSame(statement.target, place)),
    )
  );
}

/** What a stretch of code does to integer variables and fields. */
export class Changes {
  readonly byPlace = new Map<string, Change>();

  private add({ place, values, drift }: Change): void {
    const known = this.byPlace.get(keyOf(place)) ?? { values, drift: STILL };
    this.byPlace.set(keyOf(place), {
      place,
      values: hull(known.values, values),
      drift: sum(known.drift, drift),
    });
  }

  record(place: Expression, value: Expression, facts: Facts): void {
    this.add({
      place,
      values: newValuesOf(place, value, facts),
      drift: hull(stepOf(place, value, facts), STILL),
    });
  }

  absorb(round: Changes, rounds: number): void {
    for (const change of round.byPlace.values())
      this.add({ ...change, drift: repeated(change.drift, rounds) });
  }

  /** Leaves out the fields that a loop may also change in ways that are not recorded. */
  keepFollowed(loop: StatementOf<"loop">): void {
    for (const [key, { place }] of this.byPlace)
      if (place.kind === "field" && !followsField(loop, place)) this.byPlace.delete(key);
  }

  /** Tightens the facts at the head of a loop that has made these changes at most `rounds` times. */
  limit(head: Facts, entry: Facts, rounds: number): Facts {
    return entry.boundedTerms.reduce((facts, term) => {
      const change = this.byPlace.get(term.key);
      if (!change) return facts;
      const first = entry.rangeOf(term);
      const reach = sum(first, repeated(change.drift, rounds));
      return facts.withRange(term, intersect(hull(first, change.values), reach));
    }, head);
  }
}
