// The checks of one function. One that fails returns at once, and its caller goes on if that is safe.
import type { ts } from "ts-morph";
import type { Doubt } from "../analysis/doubts.js";
import { keyOf } from "../analysis/terms.js";
import { type Additions, flatten } from "../flatten.js";
import type { Block, Expression, Rounds, Routine, Statement, Variable } from "../ir.js";
import { absent, BOOLEAN, comparison, nameFor, type Prepared } from "../ir-build.js";
import { inPlaceOf, mapBlocks } from "../ir-rewrite.js";
import { dependsOnCaller, expressionsIn, statementsIn } from "../ir-tools.js";
import { callsToSetApart } from "./call-order.js";
import { checkItem, checkRange, checkRemoval, checkRoom } from "./claims.js";
import { counterFromZero, wholeSpanOf } from "./loop-shapes.js";
import { structOf } from "./stand-ins.js";
import { CheckWriter, type Shared } from "./writer.js";

function isToll(statement: Statement): boolean {
  if (statement.kind !== "if") return statement.kind === "spend";
  return statement.condition.kind === "overspends" || statement.condition.kind === "interrupted";
}

export class RoutineChecks implements Additions {
  readonly #writer: CheckWriter;
  readonly #setApart: ReadonlySet<Expression>;
  /** These go straight into a variable and are tested there, or are comparisons, where any result is safe. */
  readonly #stored: ReadonlySet<Expression>;
  /** The loops that pay before they begin, with their spans. */
  readonly #paidAhead = new Map<Rounds | Routine, ts.Node>();
  /** The loops that count up from 0 by 1, with their counters. */
  readonly #counters = new Map<Rounds | Routine, Variable>();

  constructor(
    private readonly routine: Routine,
    private readonly shared: Shared,
  ) {
    this.#writer = new CheckWriter(routine, shared);
    this.#setApart = callsToSetApart(routine.body, this.#isWatched);
    for (const loop of statementsIn(routine.body).filter((each) => each.kind === "loop")) {
      const counter = counterFromZero(loop);
      if (loop.rounds && counter) this.#counters.set(loop.rounds, counter);
      const source = wholeSpanOf(loop);
      if (source && loop.rounds && shared.charges.get(loop.rounds)?.isTested === false)
        this.#paidAhead.set(loop.rounds, source);
    }
    const values = statementsIn(routine.body).map((each) => {
      if (each.kind === "sort") return each.compare;
      return each.kind === "declare" || (each.kind === "assign" && each.target.kind === "variable")
        ? each.value
        : undefined;
    });
    this.#stored = new Set(
      values.flatMap((value) =>
        value && this.#needsTest(value) && !shared.doubts.ofPointers.has(value) ? [value] : [],
      ),
    );
  }

  body(): Block {
    const { routine } = this;
    const onCopy = (original: Expression, copy: Expression | Variable): void =>
      this.#writer.inherit(original, copy);
    const flat = flatten(routine.body, { isWatched: this.#isWatched, onCopy, additions: this });
    return this.#afterDeclarations([
      ...this.#toll(routine, { node: routine.node.parent, counted: "body" }),
      ...flat,
    ]);
  }

  readonly #isWatched = (expression: Expression): boolean =>
    expression.kind === "fails" ||
    expression.kind === "failed" ||
    (expression.kind === "call" && this.shared.needsOf(expression.routine).watch);

  /** A failed call gives the plainest value of its type or a stand-in, which is enough unless a proof counted on more. */
  #needsTest(expression: Expression): boolean {
    if (expression.kind !== "call" || !this.shared.needsOf(expression.routine).mayFail) return false;
    const { type, routine } = expression;
    if (type.kind === "void") return false;
    const struct = structOf(type);
    if (struct && !this.shared.standIns.has(struct)) return true;
    return (
      (type.kind === "integer" && dependsOnCaller(routine)) ||
      (this.shared.needsOf(routine).isErratic && this.shared.repeatedCalls.has(keyOf(expression)))
    );
  }

  #doubtOf(expression: Expression): Doubt | undefined {
    const isClaim = expression.kind === "checked" || (expression.kind === "item" && expression.isClaimed);
    return isClaim ? this.shared.doubts.ofClaims.get(expression.node) : undefined;
  }

  concerns(expression: Expression): boolean {
    return (
      this.#doubtOf(expression) !== undefined ||
      this.shared.doubts.ofPointers.has(expression) ||
      this.#setApart.has(expression) ||
      (this.#needsTest(expression) && !this.#stored.has(expression))
    );
  }

  toExpression(flat: Expression, original: Expression): Prepared {
    const doubt = this.#doubtOf(original);
    if (doubt && flat.kind === "checked") return checkRange(this.#writer, flat, doubt);
    if (doubt && flat.kind === "item") return checkItem(this.#writer, flat, doubt);
    const held = this.#writer.cheap(flat, nameFor(flat));
    const tests = this.#needsTest(original) ? [this.leaveIfFailed(original.node)] : [];
    if (this.shared.doubts.ofPointers.has(original)) {
      const isAbsent = comparison(original.node, held.value, "==", absent(original.node));
      tests.push(this.#writer.failIf(isAbsent, { kind: "pointer", node: original.node }));
    }
    return { steps: [...held.steps, ...tests], value: held.value };
  }

  toStatement(flat: Statement, original: Statement): Block {
    if (flat.kind === "round") return this.#toll(flat.rounds, flat.rounds);
    if (flat.kind === "append") return checkRoom(this.#writer, flat);
    if (flat.kind === "remove") return checkRemoval(this.#writer, flat);
    if (flat.kind === "sort") this.#writer.probe({ kind: "sort", node: flat.node });
    if (
      !(original.kind === "declare" || original.kind === "assign") ||
      !original.value ||
      !this.#stored.has(original.value)
    )
      return [flat];
    return [flat, this.leaveIfFailed(original.value.node)];
  }

  leaveIfFailed(node: ts.Node): Statement {
    return this.#writer.leaveIf({ kind: "failed", node, type: BOOLEAN });
  }

  #toll(subject: Rounds | Routine, { node, counted }: Rounds): Block {
    const charge = this.#paidAhead.has(subject) ? undefined : this.shared.charges.get(subject);
    const effort = this.shared.pauses.get(subject) ?? 0;
    const test = { node, type: BOOLEAN, effort };
    const pause =
      effort > 0
        ? [this.#writer.leaveIf({ kind: "interrupted", ...test, counter: this.#counters.get(subject) })]
        : [];
    if (!charge) return pause;
    const { price, depth, isTested } = charge;
    const place = this.#writer.probe({ kind: "round", node, counted, charge });
    if (!isTested) return [{ kind: "spend", price }, ...pause];
    return [this.#writer.leaveIf({ kind: "overspends", ...test, price, depth, place })];
  }

  #withPaymentAhead(loop: Statement): Block {
    if (loop.kind !== "loop" || !loop.rounds || loop.condition?.kind !== "comparison") return [loop];
    const [node, charge] = [this.#paidAhead.get(loop.rounds), this.shared.charges.get(loop.rounds)];
    if (!node || !charge) return [loop];
    this.#writer.probe({ kind: "round", node, counted: "span", charge });
    return inPlaceOf(loop, [{ kind: "spend", price: charge.price, times: loop.condition.right }, loop]);
  }

  /** The kernel declares at the start of a block, so a toll waits for the declarations that allow it. */
  #afterDeclarations(block: Block): Block {
    const statements = block.flatMap((statement) =>
      this.#withPaymentAhead(mapBlocks(statement, (inner) => this.#afterDeclarations(inner))),
    );
    const start = statements.findIndex((each) => !isToll(each));
    if (start <= 0) return statements;
    const [tolls, rest] = [statements.slice(0, start), statements.slice(start)];
    const end = rest.findIndex(
      (each) => each.kind !== "declare" || expressionsIn([each]).some(this.#isWatched),
    );
    return end < 0 ? [...rest, ...tolls] : [...rest.slice(0, end), ...tolls, ...rest.slice(end)];
  }
}
