// An integer operand, as exact as its user needs it.
import type { Expression } from "../ir.js";
import type { Emitter } from "./emitter.js";
import { bitsFor, recognise, reconcile, settle, type Value } from "./values.js";

/** A value that is right in at least its low 32 or 64 bits. */
export function emitModular(emitter: Emitter, expression: Expression, bits: number): Value {
  const range = emitter.rangeOf(expression);
  const value = recognise(emitter.emitOperation(expression, bits), range);
  return value.bits >= bits ? value : settle(value, range);
}

/** A value that equals JavaScript's. */
export function emitInteger(emitter: Emitter, expression: Expression): Value {
  const range = emitter.rangeOf(expression);
  return settle(emitModular(emitter, expression, bitsFor(range)), range);
}

/** Both operands, exact and ready for C to compare or to choose between. */
export function emitPair(emitter: Emitter, left: Expression, right: Expression): [Value, Value] {
  return reconcile(
    emitInteger(emitter, left),
    emitter.rangeOf(left),
    emitInteger(emitter, right),
    emitter.rangeOf(right),
  );
}
