import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Expression, ExpressionOf, Rounds, Routine, StatementOf, Type, Variable } from "../ir.js";
import { lengthOf } from "../ir-build.js";
import { arrayTypeOf, dependsOnCaller, mayBeAbsent, operandsOf } from "../ir-tools.js";
import { fits, hull, NATURAL, POSITIVE, type Range, SAFE, U32 } from "../range.js";
import { isRounding, NEGATIVE, SHIFT_COUNTS } from "./arithmetic.js";
import { Doubts } from "./doubts.js";
import type { Facts, State } from "./facts.js";
import { declaredRange } from "./terms.js";
import { conditions, gapBetween, rangeOf, unroundedRange } from "./values.js";

/** Within this, rounding cannot carry a fraction past a whole number, a half or another fraction. */
const FRACTION_TERMS: Range = { min: -(2 ** 51), max: 2 ** 51 };

/** Proves what each expression needs if C is to agree with JavaScript, and keeps the ranges found. */
export class Obligations {
  readonly diagnostics: Diagnostic[] = [];
  /** Every value of an integer expression or variable. Code that never runs has no entry. */
  readonly ranges = new Map<Expression | Variable | Routine, Range>();
  readonly doubts = new Doubts();
  readonly mostRounds = new Map<Rounds, number>();
  /** The calls of functions that are proved for each caller apart. */
  readonly calls: { readonly call: ExpressionOf<"call">; readonly facts: Facts }[] = [];

  assign(target: Expression, value: Expression, facts: Facts): void {
    if (target.kind !== "variable") this.evaluate(target, facts);
    this.evaluate(value, facts);
    this.store(value, target.type, facts);
    if (target.kind === "length" && gapBetween(value, target, facts) > 0) {
      this.diagnostics.push(diagnostic("growing-length", value.node));
    }
  }

  /** The value is about to be stored, passed or returned as the given type. */
  store(value: Expression, type: Type, facts: Facts): void {
    if (type.kind === "integer") this.within(value, declaredRange({ type }), facts);
    if (type.kind === "struct" && !mayBeAbsent(type)) this.doubts.weighPointer(value, facts);
  }

  append(statement: StatementOf<"append">, facts: Facts): void {
    this.store(statement.item, arrayTypeOf(statement.list).item, facts);
    this.doubts.weighRoom(statement, facts);
  }

  remove({ list, index, claim }: StatementOf<"remove">, facts: Facts): void {
    if (claim) this.doubts.weighIndex(claim, list, index, facts);
  }

  recordRounds({ rounds }: StatementOf<"loop">, most: number): void {
    if (rounds) this.mostRounds.set(rounds, Math.max(most, this.mostRounds.get(rounds) ?? 0));
  }

  record(subject: Expression | Variable | Routine, range: Range): void {
    this.ranges.set(subject, hull(range, this.ranges.get(subject) ?? range));
  }

  /** `checked` and `required` reject a result that was rounded, so their operand need not be exact. */
  evaluate(expression: Expression, facts: State, isChecked = false): void {
    if (!facts) return;
    if (expression.kind === "logical") {
      const { whenTrue, whenFalse } = conditions.assume(expression.left, facts);
      this.evaluate(expression.left, facts);
      this.evaluate(expression.right, expression.operator === "&&" ? whenTrue : whenFalse);
    } else if (expression.kind === "conditional") {
      const { whenTrue, whenFalse } = conditions.assume(expression.condition, facts);
      this.evaluate(expression.condition, facts);
      this.evaluate(expression.whenTrue, whenTrue);
      this.evaluate(expression.whenFalse, whenFalse);
    } else {
      for (const operand of operandsOf(expression))
        this.evaluate(operand, facts, expression.kind === "checked" || expression.kind === "required");
      this.checkOperands(expression, facts);
    }

    if (expression.type.kind !== "integer") return;
    const range = rangeOf(expression, facts);
    const unrounded = unroundedRange(expression, facts);
    this.record(expression, isChecked && !fits(unrounded, SAFE) ? unrounded : range);
    // The back end counts on a variable's type to hold the range of each use, however loose.
    if (expression.kind === "variable") this.record(expression.variable, range);
    if (expression.kind === "call") this.record(expression.routine, range);
    if (!isChecked && !fits(unrounded, SAFE))
      this.diagnostics.push(diagnostic("inexact", expression.node, unrounded));
  }

  private within(value: Expression, wanted: Range, facts: Facts): void {
    const found = rangeOf(value, facts);
    const isReported = !fits(unroundedRange(value, facts), SAFE);
    if (!fits(found, wanted) && !isReported)
      this.diagnostics.push(diagnostic("out-of-range", value.node, found, wanted));
  }

  private require(
    name: "bad-divisor" | "negative-dividend" | "shift-count",
    value: Expression,
    wanted: Range,
    facts: Facts,
  ): void {
    const found = rangeOf(value, facts);
    if (!fits(found, wanted)) this.diagnostics.push(diagnostic(name, value.node, found));
  }

  private checkOperands(expression: Expression, facts: Facts): void {
    switch (expression.kind) {
      case "item": {
        const { node, array, index, isClaimed } = expression;
        if (isClaimed) this.doubts.weighIndex(node, array, index, facts);
        else if (rangeOf(index, facts).min < 0 || gapBetween(index, lengthOf(array), facts) >= 0)
          this.diagnostics.push(diagnostic("out-of-bounds", node));
        break;
      }
      case "field":
        this.doubts.weighPointer(expression.owner, facts);
        break;
      case "checked":
        this.doubts.weighRange(expression, facts);
        break;
      case "required": {
        const { node, operand } = expression;
        const found = unroundedRange(operand, facts);
        if (expression.as === "divisor") this.require("bad-divisor", operand, POSITIVE, facts);
        else if (!fits(found, FRACTION_TERMS)) this.diagnostics.push(diagnostic("inexact-fraction", node));
        break;
      }
      case "binary":
        if (["<<", ">>", ">>>"].includes(expression.operator))
          this.require("shift-count", expression.right, SHIFT_COUNTS, facts);
        if (isRounding(expression.operator) && !fits(rangeOf(expression.right, facts), NEGATIVE))
          this.require("bad-divisor", expression.right, POSITIVE, facts);
        if (expression.operator !== "divide" && expression.operator !== "%") break;
        this.require("negative-dividend", expression.left, NATURAL, facts);
        this.require("bad-divisor", expression.right, POSITIVE, facts);
        break;
      case "mulDiv":
        this.require("negative-dividend", expression.value, NATURAL, facts);
        this.within(expression.factor, U32, facts);
        this.require("bad-divisor", expression.divisor, POSITIVE, facts);
        break;
      case "call":
        for (const [index, value] of expression.args.entries()) {
          const parameter = expression.routine.parameters[index];
          this.store(value, parameter.type, facts);
          if (parameter.type.kind === "integer") this.record(parameter, rangeOf(value, facts));
        }
        if (dependsOnCaller(expression.routine)) this.calls.push({ call: expression, facts });
        break;
      case "object":
        for (const { field, value } of expression.values) this.store(value, field.type, facts);
        break;
    }
  }
}
