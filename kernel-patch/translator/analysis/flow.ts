// Abstract interpretation of a function's body: carries the facts through its statements.
import type { Block, Expression, Routine, Statement, StatementOf } from "../ir.js";
import { binary, integer, lengthOf, reference } from "../ir-build.js";
import { Changes } from "./changes.js";
import type { Outcomes } from "./conditions.js";
import { contentsOf, effectsOf, effectsOfBlock, locationOf, overlap } from "./effects.js";
import { type Facts, join, type State } from "./facts.js";
import type { Obligations } from "./obligations.js";
import { mostRounds, roundsBehind } from "./rounds.js";
import { afterStore } from "./stores.js";
import { conditions } from "./values.js";

/** A value that a function returns, and what is known as it does. */
export interface Return {
  readonly value: Expression;
  readonly facts: Facts;
}

interface Walk {
  readonly routine: Routine;
  readonly returns: Return[];
  /** Absent while the facts of a loop are still being sought. */
  readonly obligations?: Obligations;
  readonly changes: Changes;
  /** The states that leave by `break` and by `continue`. */
  readonly breaks: State[];
  readonly continues: State[];
}

function evaluate(walk: Walk, expression: Expression, facts: Facts): Facts {
  walk.obligations?.evaluate(expression, facts);
  return facts.without(effectsOf(expression).writes);
}

function branch(walk: Walk, condition: Expression | undefined, state: State): Outcomes {
  if (!condition) return { whenTrue: state, whenFalse: null };
  walk.obligations?.evaluate(condition, state);
  return conditions.assume(condition, state);
}

function assign(walk: Walk, target: Expression, value: Expression, facts: Facts): Facts {
  walk.obligations?.assign(target, value, facts);
  if ((target.kind === "variable" || target.kind === "field") && target.type.kind === "integer")
    walk.changes.record(target, value, facts);
  return afterStore(target, value, facts);
}

function resize(list: Expression, operator: "+" | "-", facts: Facts): Facts {
  const length = lengthOf(list);
  const [, items] = contentsOf(list);
  return afterStore(
    length,
    binary(list.node, operator, length, integer(list.node, 1)),
    facts.without(new Set([items])),
  );
}

/** Relates the variables that a loop changes, so that a count is seen to stay below an index. */
function relateCounters(loop: StatementOf<"loop">, facts: Facts): Facts {
  const { writes } = effectsOfBlock([...loop.body, ...loop.step]);
  const counters = facts.boundedTerms.filter(
    ({ expression, reads }) => expression.kind === "variable" && overlap(reads, writes),
  );
  return facts.withGaps(
    counters.flatMap((left) =>
      counters.map((right) => ({ left, right, most: facts.rangeOf(left).max - facts.rangeOf(right).min })),
    ),
  );
}

/** One round of a loop, from its head: the states that go round again, and those that leave. */
function playRound(
  outer: Walk,
  loop: StatementOf<"loop">,
  head: Facts,
  tighten = (inside: Facts): Facts => inside,
): { again: State; exit: State } {
  const walk: Walk = { ...outer, breaks: [], continues: [] };
  const runBody = (state: State): State =>
    run(walk, loop.step, join(run(walk, loop.body, state), ...walk.continues));
  const { whenTrue, whenFalse } = branch(walk, loop.condition, loop.form === "do" ? runBody(head) : head);
  const again = loop.form === "do" ? whenTrue : runBody(whenTrue && tighten(whenTrue));
  return { again, exit: join(whenFalse, ...walk.breaks) };
}

/** Facts that hold at the head of a loop in every round, and what a round then does. */
function findInvariant(walk: Walk, loop: StatementOf<"loop">, entry: Facts): [Facts, Changes] {
  for (let head = entry; ; ) {
    const changes = new Changes();
    const { again } = playRound({ ...walk, obligations: undefined, returns: [], changes }, loop, head);
    const next = again ? entry.join(again) : entry;
    // If `head` covers every round, then so does `next`, which may be tighter.
    if (next.implies(head)) return [next, changes];
    // One round is often enough to find the range of a running maximum.
    head = head === entry ? next : head.widen(next);
  }
}

function runLoop(walk: Walk, loop: StatementOf<"loop">, facts: Facts): State {
  const started = run(walk, loop.start, facts);
  if (!started) return null;
  const entry = relateCounters(loop, started);
  const [invariant, round] = findInvariant(walk, loop, entry);
  round.keepFollowed(loop);
  const rounds = mostRounds(loop, started, round.limit(invariant, entry, Infinity));
  walk.obligations?.recordRounds(loop, rounds);

  const changes = new Changes();
  const inBody = (inside: Facts): Facts => round.limit(inside, entry, roundsBehind(loop, started, inside));
  const { exit } = playRound({ ...walk, changes }, loop, round.limit(invariant, entry, rounds), inBody);
  // One more round may begin, and leave by `break`.
  walk.changes.absorb(changes, rounds + 1);
  return exit;
}

function runSwitch(outer: Walk, { subject, cases }: StatementOf<"switch">, before: Facts): State {
  const walk: Walk = { ...outer, breaks: [] };
  const facts = evaluate(walk, subject, before);
  const narrows = subject.type.kind === "integer" && effectsOf(subject).writes.size === 0;
  const given = (relation: "==" | "!=", label: Expression, state: State): State =>
    state && narrows ? conditions.assumeRelation(subject, relation, label, state) : state;
  const unmatched = cases
    .flatMap(({ labels }) => labels)
    .reduce((state: State, label) => given("!=", label, state), facts);
  const ends = cases.map(({ labels, isDefault, body }) =>
    run(walk, body, join(isDefault ? unmatched : null, ...labels.map((label) => given("==", label, facts)))),
  );
  return join(cases.some(({ isDefault }) => isDefault) ? null : unmatched, ...ends, ...walk.breaks);
}

function runStatement(walk: Walk, statement: Statement, facts: Facts): State {
  switch (statement.kind) {
    case "declare": {
      const { variable, value } = statement;
      const target = reference(walk.routine.node, variable);
      return value ? assign(walk, target, value, facts) : facts.without(new Set(locationOf(target)));
    }
    case "assign":
      return assign(walk, statement.target, statement.value, facts);
    case "call":
      return evaluate(walk, statement.call, facts);
    case "append":
      walk.obligations?.append(statement, facts);
      return resize(statement.list, "+", evaluate(walk, statement.item, facts));
    case "remove":
      walk.obligations?.remove(statement, facts);
      return resize(statement.list, "-", evaluate(walk, statement.index, facts));
    case "sort":
      return evaluate(walk, statement.compare, facts).without(effectsOfBlock([statement]).writes);
    case "if": {
      const { whenTrue, whenFalse } = branch(walk, statement.condition, facts);
      return join(run(walk, statement.whenTrue, whenTrue), run(walk, statement.whenFalse, whenFalse));
    }
    case "loop":
      return runLoop(walk, statement, facts);
    case "switch":
      return runSwitch(walk, statement, facts);
    case "block":
      return run(walk, statement.body, facts);
    case "return":
      if (statement.value) {
        walk.obligations?.evaluate(statement.value, facts);
        walk.obligations?.store(statement.value, walk.routine.returns, facts);
        walk.returns.push({ value: statement.value, facts });
      }
      return null;
    case "break":
    case "continue":
      (statement.kind === "break" ? walk.breaks : walk.continues).push(facts);
      return null;
    default:
      return facts;
  }
}

function run(walk: Walk, block: Block, entry: State): State {
  return block.reduce((state: State, statement) => state && runStatement(walk, statement, state), entry);
}

/** Follows a function from the facts at its start. With obligations, it proves them on the way. */
export function followRoutine(routine: Routine, entry: Facts, obligations?: Obligations): readonly Return[] {
  const walk: Walk = { routine, obligations, changes: new Changes(), returns: [], breaks: [], continues: [] };
  run(walk, routine.body, entry);
  for (const { place, values } of walk.changes.byPlace.values())
    if (place.kind === "variable") obligations?.record(place.variable, values);
  return walk.returns;
}
