import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Expression, Type, Variable } from "../ir.js";
import { lengthOf, operandsOf } from "../ir-tools.js";
import { fits, hull, NATURAL, POSITIVE, type Range, SAFE, U32 } from "../range.js";
import { SHIFT_COUNTS } from "./arithmetic.js";
import type { Facts, State } from "./facts.js";
import { declaredRange } from "./terms.js";
import { conditions, gapBetween, rangeOf, unroundedRange } from "./values.js";

/** Proves what each expression needs if C is to agree with JavaScript, and keeps the ranges found. */
export class Obligations {
  readonly diagnostics: Diagnostic[] = [];
  /** Every value of an integer expression or variable. Code that never runs has no entry. */
  readonly ranges = new Map<Expression | Variable, Range>();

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
  }

  record(subject: Expression | Variable, range: Range): void {
    this.ranges.set(subject, hull(range, this.ranges.get(subject) ?? range));
  }

  /** `checked` throws at a result that was rounded, so its own operand need not be proved exact. */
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
        this.evaluate(operand, facts, expression.kind === "checked");
      this.checkOperands(expression, facts);
    }

    if (expression.type.kind !== "integer") return;
    const range = rangeOf(expression, facts);
    this.record(expression, range);
    // The back end counts on a variable's type to hold the range of each use, however loose.
    if (expression.kind === "variable") this.record(expression.variable, range);
    const unrounded = unroundedRange(expression, facts);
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
        const { array, index, trusted } = expression;
        if (trusted || (rangeOf(index, facts).min >= 0 && gapBetween(index, lengthOf(array), facts) < 0))
          break;
        this.diagnostics.push(diagnostic("out-of-bounds", expression.node));
        break;
      }
      case "binary":
        if (["<<", ">>", ">>>"].includes(expression.operator))
          this.require("shift-count", expression.right, SHIFT_COUNTS, facts);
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
        for (const [index, value] of expression.args.entries())
          this.store(value, expression.routine.parameters[index].type, facts);
        break;
      case "object":
        for (const { field, value } of expression.values) this.store(value, field.type, facts);
        break;
    }
  }
}
