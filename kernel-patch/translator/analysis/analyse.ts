import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Expression, Program, Rounds, Routine, Variable } from "../ir.js";
import { isInferred, subexpressionsOf } from "../ir-tools.js";
import type { Range } from "../range.js";
import { summarise } from "./calls.js";
import type { Doubts } from "./doubts.js";
import { checkEscapes } from "./escapes.js";
import { Facts } from "./facts.js";
import { followRoutine } from "./flow.js";
import { findWritable } from "./mutability.js";
import { Obligations } from "./obligations.js";
import { checkOrder } from "./order.js";
import { checkPaths } from "./paths.js";
import { checkSizes } from "./sizes.js";
import { rangeOf } from "./values.js";
import { findWideBits } from "./wide-bits.js";

/** Every value of an integer expression, variable or function. Code that never runs has no entry. */
export type Ranges = ReadonlyMap<Expression | Variable | Routine, Range>;

export interface Analysis {
  /** The rest is sound only if there are none. */
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly ranges: Ranges;
  readonly doubts: Doubts;
  /** Infinite where a loop is not proved to end. */
  readonly mostRounds: ReadonlyMap<Rounds, number>;
}

/**
 * Code that never runs has no values, so any range is true of it. But compilers still read it, and
 * would warn of a missing cast, so it gets what the declared types say where they say enough.
 */
export function rangeIn(ranges: Ranges, subject: Expression | Variable | Routine): Range {
  if ("kind" in subject && subject.kind === "integer") return { min: subject.value, max: subject.value };
  const isUnknown = ({ kind, type }: Expression): boolean =>
    (kind === "variable" || kind === "call") && isInferred(type);
  const isDeclared = (): boolean => "kind" in subject && !subexpressionsOf(subject).some(isUnknown);
  return (
    ranges.get(subject) ??
    ("kind" in subject && isDeclared() ? rangeOf(subject, new Facts()) : { min: 0, max: 0 })
  );
}

function prove({ routines }: Program): Obligations {
  const obligations = new Obligations();
  const callees = summarise(routines);
  for (const routine of routines) if (!callees.has(routine)) followRoutine(routine, new Facts(), obligations);

  const proved = new Map<Routine, Set<Facts>>();
  // The list grows on the way.
  for (const { call, facts } of obligations.calls) {
    const entry = callees.get(call.routine)?.entryOf(call, facts);
    const entries = proved.get(call.routine) ?? new Set();
    if (!entry || entries.has(entry)) continue;
    proved.set(call.routine, entries.add(entry));
    followRoutine(call.routine, entry, obligations);
  }
  return obligations;
}

function checkTables(program: Program): Diagnostic[] {
  const writable = findWritable(program, ({ body }) => body);
  return program.tables
    .filter((table) => writable.has(table))
    .map(({ node }) => diagnostic("written-table", node));
}

export function analyse(program: Program): Analysis {
  const { routines } = program;
  const { diagnostics, ranges, doubts, mostRounds } = prove(program);
  const errors = [
    ...routines.flatMap(checkPaths),
    ...routines.flatMap(checkOrder),
    ...checkSizes(program),
    ...checkEscapes(program),
    ...checkTables(program),
    ...diagnostics,
  ];
  const warnings = routines.flatMap((routine) => findWideBits(routine, (each) => rangeIn(ranges, each)));
  return { errors, warnings, ranges, doubts, mostRounds };
}
