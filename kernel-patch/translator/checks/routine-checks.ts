// The checks of one function. One that fails returns at once, and its caller goes on if that is safe.
import type { ts } from "ts-morph";
import { rangeIn } from "../analysis/analyse.js";
import type { Doubt, Doubts } from "../analysis/doubts.js";
import { keyOf } from "../analysis/terms.js";
import { type Additions, flatten } from "../flatten.js";
import type {
  Block,
  Expression,
  ExpressionOf,
  Rounds,
  Routine,
  Statement,
  StatementOf,
  Variable,
} from "../ir.js";
import {
  absent,
  BOOLEAN,
  comparison,
  integer,
  kept,
  lengthOf,
  literal,
  logical,
  NUMBER,
  nameFor,
  type Prepared,
  plainestValue,
  reference,
  when,
} from "../ir-build.js";
import { mapBlocks, withOperands } from "../ir-rewrite.js";
import {
  arrayTypeOf,
  dependsOnCaller,
  expressionsIn,
  isArray,
  mayBeAbsent,
  operandsOf,
  statementsIn,
  subexpressionsOf,
} from "../ir-tools.js";
import { fits, type Range, SAFE } from "../range.js";
import { callsToSetApart } from "./call-order.js";
import { type Probe, placeName, type Unplaced } from "./probes.js";
import type { Charges } from "./work.js";

export interface Needs {
  readonly mayFail: boolean;
  /** The hidden parameters that it takes. */
  readonly watch: boolean;
  readonly scratch: boolean;
}

export interface Shared {
  readonly directory: string;
  readonly doubts: Doubts;
  readonly charges: Charges;
  /** The keys of the calls that are written more than once, which a proof may have taken to be equal. */
  readonly repeatedCalls: ReadonlySet<string>;
  needsOf(routine: Routine): Needs;
  readonly ranges: Map<Expression | Variable | Routine, Range>;
  readonly probes: Probe[];
}

/** What 64 bits hold, with room for a bound that was rounded. */
const WIDEST: Range = { min: -(2 ** 62), max: 2 ** 62 };

function isCheap(value: Expression): boolean {
  return subexpressionsOf(value).every((part) =>
    part.kind === "binary"
      ? ["+", "-", "*"].includes(part.operator)
      : !["call", "mulDiv", "conditional", "product"].includes(part.kind),
  );
}

export class RoutineChecks implements Additions {
  readonly #setApart: ReadonlySet<Expression>;
  /** These go straight into a variable and are tested there, or are comparisons, where any result is safe. */
  readonly #stored: ReadonlySet<Expression>;

  constructor(
    private readonly routine: Routine,
    private readonly shared: Shared,
  ) {
    this.#setApart = callsToSetApart(routine.body, this.#isWatched);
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
    const onCopy = (original: Expression, copy: Expression | Variable): void => this.#inherit(original, copy);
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

  /** A failed call gives the plainest value of its type, which is enough unless a proof counted on more. */
  #needsTest(expression: Expression): boolean {
    if (expression.kind !== "call" || !this.shared.needsOf(expression.routine).mayFail) return false;
    const { type, routine } = expression;
    if (type.kind === "void") return false;
    if (type.kind === "struct" && !mayBeAbsent(type)) return true;
    return (
      (type.kind === "integer" && dependsOnCaller(routine)) ||
      this.shared.repeatedCalls.has(keyOf(expression))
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
    if (doubt && flat.kind === "checked") return this.#checkRange(flat, doubt);
    if (doubt && flat.kind === "item") return this.#checkItem(flat, doubt);
    const held = this.#cheap(flat, nameFor(flat));
    const tests = this.#needsTest(original) ? [this.#testOnReturn(held.value, original)] : [];
    if (this.shared.doubts.ofPointers.has(original)) {
      const isAbsent = comparison(original.node, held.value, "==", absent(original.node));
      tests.push(this.#failIf(isAbsent, { kind: "pointer", node: original.node }));
    }
    return { steps: [...held.steps, ...tests], value: held.value };
  }

  toStatement(flat: Statement, original: Statement): Block {
    if (flat.kind === "round") return this.#toll(flat.rounds, flat.rounds);
    if (flat.kind === "append") return this.#checkRoom(flat);
    if (flat.kind === "remove") return this.#checkRemoval(flat);
    if (flat.kind === "sort") this.#probe({ kind: "sort", node: flat.node });
    if (
      !(original.kind === "declare" || original.kind === "assign") ||
      !original.value ||
      !this.#stored.has(original.value)
    )
      return [flat];
    const target =
      original.kind === "assign" ? original.target : reference(original.value.node, original.variable);
    return [flat, this.#testOnReturn(target, original.value)];
  }

  #inherit(original: Expression, copy: Expression | Variable): void {
    if (original.type.kind === "integer") this.shared.ranges.set(copy, rangeIn(this.shared.ranges, original));
  }

  /** A value that may be written twice. */
  #cheap(value: Expression, name: string): Prepared {
    if (isCheap(value)) return { steps: [], value };
    if (!isArray(value.type)) return this.#kept(value, name);
    return this.#withOperands(
      value,
      operandsOf(value).map((owner) => this.#cheap(owner, nameFor(owner))),
    );
  }

  #kept(value: Expression, name: string): Prepared {
    const held = kept(value, name);
    this.#inherit(value, held.value);
    if (held.value.kind === "variable") this.#inherit(value, held.value.variable);
    return held;
  }

  #withOperands(expression: Expression, held: readonly Prepared[]): Prepared {
    const value = withOperands(
      expression,
      held.map((each) => each.value),
    );
    this.#inherit(expression, value);
    return { steps: held.flatMap(({ steps }) => steps), value };
  }

  #probe(probe: Unplaced): string {
    const place = placeName(this.shared.directory, probe.node);
    this.shared.probes.push({ ...probe, place });
    return place;
  }

  #leaveIf(condition: Expression): Statement {
    const { returns } = this.routine;
    // The name of a member would seem to mean something.
    const value =
      returns.kind === "enum" ? integer(condition.node, 0) : plainestValue(condition.node, returns);
    return when(condition, [{ kind: "return", value: returns.kind === "void" ? undefined : value }]);
  }

  #failIf(condition: Expression, probe: Unplaced): Statement {
    return this.#leaveIf({
      kind: "fails",
      node: probe.node,
      type: BOOLEAN,
      condition,
      place: this.#probe(probe),
    });
  }

  #testOnReturn(result: Expression, { node, type }: Expression): Statement {
    const showsFailure = type.kind === "struct" && !mayBeAbsent(type);
    return this.#leaveIf({ kind: "failed", node, type: BOOLEAN, result: showsFailure ? result : undefined });
  }

  #checkRange(claim: ExpressionOf<"checked">, doubt: Doubt): Prepared {
    const { node, operand, max } = claim;
    const isTooWide = operand.kind === "binary" && !fits(rangeIn(this.shared.ranges, operand), WIDEST);
    const exact: Expression = isTooWide
      ? { kind: "product", node, type: NUMBER, left: operand.left, right: operand.right }
      : operand;
    if (isTooWide) this.shared.ranges.set(exact, { min: -1, max: SAFE.max });
    const isLong = doubt.below && doubt.above && exact.kind === "binary";
    const { steps, value } = this.#withOperands(claim, [
      isLong ? this.#kept(exact, "value") : this.#cheap(exact, "value"),
    ]);
    const [held] = operandsOf(value);
    const isOutside = eitherSide(
      node,
      held,
      { ...doubt, below: doubt.below || isTooWide },
      comparison(node, held, ">", literal(node, max)),
    );
    return { steps: [...steps, this.#failIf(isOutside, { kind: "checked", node })], value };
  }

  #missing(node: ts.Node, array: Expression, index: Expression, doubt: Doubt): Expression {
    const length = lengthOf(array);
    if (length.type.kind === "integer" && length.type.range)
      this.shared.ranges.set(length, length.type.range);
    const isFirst = index.kind === "integer" && index.value === 0;
    return eitherSide(
      node,
      index,
      doubt,
      isFirst ? comparison(node, length, "==", index) : comparison(node, index, ">=", length),
    );
  }

  #checkItem(claim: ExpressionOf<"item">, doubt: Doubt): Prepared {
    const { node } = claim;
    const { steps, value } = this.#withOperands(claim, [
      this.#cheap(claim.array, "items"),
      this.#cheap(claim.index, "index"),
    ]);
    const [array, index] = operandsOf(value);
    return {
      steps: [...steps, this.#failIf(this.#missing(node, array, index, doubt), { kind: "item", node })],
      value,
    };
  }

  #checkRoom(statement: StatementOf<"append">): Block {
    const { list, claim: node } = statement;
    if (!node) return [statement];
    const { capacity } = arrayTypeOf(list);
    const probe = { kind: "append", node, capacity: capacity.value } as const;
    if (!this.shared.doubts.ofClaims.has(node)) {
      // The watch also notes where each item came from.
      this.#probe(probe);
      return [statement];
    }
    const isFull = comparison(node, lengthOf(list), ">=", literal(node, capacity));
    return [this.#failIf(isFull, probe), statement];
  }

  #checkRemoval(statement: StatementOf<"remove">): Block {
    const { list, claim: node } = statement;
    const doubt = node && this.shared.doubts.ofClaims.get(node);
    if (!node || !doubt) return [statement];
    const { steps, value: index } = this.#cheap(statement.index, "index");
    return [
      ...steps,
      this.#failIf(this.#missing(node, list, index, doubt), { kind: "remove", node }),
      { ...statement, index },
    ];
  }

  #toll(subject: Rounds | Routine, { node, counted }: Rounds): Block {
    const charge = this.shared.charges.get(subject);
    if (!charge) return [];
    const { price, depth, isTested } = charge;
    const place = this.#probe({ kind: "round", node, counted, charge });
    return [
      isTested
        ? this.#leaveIf({ kind: "overspends", node, type: BOOLEAN, price, depth, place })
        : { kind: "spend", price },
    ];
  }

  /** The kernel declares at the start of a block, so a toll waits for the declarations that allow it. */
  #afterDeclarations(block: Block): Block {
    const statements = block.map((statement) =>
      mapBlocks(statement, (inner) => this.#afterDeclarations(inner)),
    );
    const [first, ...rest] = statements;
    const isToll = first?.kind === "spend" || (first?.kind === "if" && first.condition.kind === "overspends");
    if (!isToll) return statements;
    const end = rest.findIndex(
      (each) => each.kind !== "declare" || expressionsIn([each]).some(this.#isWatched),
    );
    return end < 0 ? [...rest, first] : [...rest.slice(0, end), first, ...rest.slice(end)];
  }
}

function eitherSide(
  node: ts.Node,
  value: Expression,
  { below, above }: Doubt,
  isAbove: Expression,
): Expression {
  const isBelow = comparison(node, value, "<", integer(node, 0));
  return below && above ? logical(node, isBelow, "||", isAbove) : below ? isBelow : isAbove;
}
