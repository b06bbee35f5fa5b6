// What code reads and writes. A location is a local variable, or a field in every struct of its
// type at once: any two pointers to one type may be aliases, and no others can be.
import type { Block, Expression, Routine, Statement } from "../ir.js";
import { expressionsOf, operandsOf, statementsIn } from "../ir-tools.js";

export type Locations = ReadonlySet<string>;

export interface Effects {
  readonly reads: Locations;
  readonly writes: Locations;
}

const VARIABLE = "variable ";
const SCRATCH = "scratch ";
const known = new WeakMap<Expression | Routine, Effects>();

export function overlap(one: Locations, other: Locations): boolean {
  for (const location of one) if (other.has(location)) return true;
  return false;
}

export function combine(parts: readonly Effects[]): Effects {
  return {
    reads: new Set(parts.flatMap(({ reads }) => [...reads])),
    writes: new Set(parts.flatMap(({ writes }) => [...writes])),
  };
}

export function reading(locations: Iterable<string>): Effects {
  return { reads: new Set(locations), writes: new Set() };
}

function writing(locations: Iterable<string>): Effects {
  return { reads: new Set(), writes: new Set(locations) };
}

/** A list's length, then its items. A span has neither, since it never changes. */
export function contentsOf(array: Expression): string[] {
  if (array.kind === "sequence") return contentsOf(array.value);
  if (array.kind !== "field" || array.type.kind !== "list") return [];
  const space = array.owner.kind === "scratch" ? SCRATCH : "";
  return [`${space}length ${array.field.id}`, `${space}items ${array.field.id}`];
}

/** What an assignment to the expression would write. */
export function locationOf(place: Expression): string[] {
  switch (place.kind) {
    case "variable":
      return [`${VARIABLE}${place.variable.id}`];
    case "field":
      return [`field ${place.field.id}`];
    case "length":
      return contentsOf(place.array).slice(0, 1);
    case "item":
      return contentsOf(place.array).slice(1);
    default:
      return [];
  }
}

function ownEffects(expression: Expression): Effects {
  if (expression.kind === "sequence") return effectsOfBlock(expression.steps);
  if (expression.kind === "call")
    return combine([effectsOfRoutine(expression.routine), reading(expression.args.flatMap(contentsOf))]);
  return reading(expression.kind === "item" ? contentsOf(expression.array) : locationOf(expression));
}

export function effectsOf(expression: Expression): Effects {
  const effects =
    known.get(expression) ?? combine([ownEffects(expression), ...operandsOf(expression).map(effectsOf)]);
  known.set(expression, effects);
  return effects;
}

function storesOf(statement: Statement): string[] {
  if (statement.kind === "assign") return locationOf(statement.target);
  if (statement.kind === "sort") return contentsOf(statement.list).slice(1);
  return statement.kind === "append" || statement.kind === "remove" ? contentsOf(statement.list) : [];
}

export function effectsOfBlock(block: Block): Effects {
  return combine(
    statementsIn(block).flatMap((statement) => [
      writing(storesOf(statement)),
      ...expressionsOf(statement).map(effectsOf),
    ]),
  );
}

/** The effects that a caller can see. */
export function effectsOfRoutine(routine: Routine): Effects {
  const cached = known.get(routine);
  if (cached) return cached;
  const { reads, writes } = effectsOfBlock(routine.body);
  const own = routine.isNested ? [VARIABLE] : [VARIABLE, SCRATCH];
  const shared = (locations: Locations): Locations =>
    new Set([...locations].filter((location) => !own.some((space) => location.startsWith(space))));
  const effects = { reads: shared(reads), writes: shared(writes) };
  known.set(routine, effects);
  return effects;
}
