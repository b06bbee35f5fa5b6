import { contentsOf, effectsOf, overlap } from "../analysis/effects.js";
import type { CExpression } from "../c/ast.js";
import { addressOf, assignment, call, infix, word } from "../c/build.js";
import type { Statement, StatementOf } from "../ir.js";
import type { Emitter } from "./emitter.js";
import { emitCount, emitExpression } from "./expressions.js";
import { removeHelper } from "./helpers.js";
import { emitSort } from "./sort.js";
import { itemType } from "./types.js";
import { SPENT } from "./watch.js";

function emitAppend(emitter: Emitter, { list, item }: StatementOf<"append">): CExpression[] {
  const count = emitCount(emitter, list);
  const increment: CExpression = { kind: "postfix", operator: "++", operand: count };
  const storeAt = (index: CExpression): CExpression =>
    assignment(
      { kind: "subscript", array: emitExpression(emitter, list), index },
      emitExpression(emitter, item),
    );
  // An item that looks at the list must not see the new count.
  return overlap(effectsOf(item).reads, new Set(contentsOf(list)))
    ? [storeAt(count), increment]
    : [storeAt(increment)];
}

function emitCost(emitter: Emitter, { price, times }: StatementOf<"spend">): CExpression {
  if (!times) return word(`${price}`);
  const count = emitExpression(emitter, times);
  return price === 1 ? count : infix(word(`${price}ULL`), "*", count);
}

export function isAction({ kind }: Statement): boolean {
  return ["declare", "assign", "call", "append", "remove", "sort", "spend"].includes(kind);
}

/** A simple statement as C expressions, which can stand alone or in the head of a `for`. */
export function emitAction(emitter: Emitter, statement: Statement): CExpression[] {
  switch (statement.kind) {
    case "declare":
      return statement.value
        ? [assignment(word(emitter.nameOf(statement.variable)), emitExpression(emitter, statement.value))]
        : [];
    case "assign":
      return [
        assignment(emitExpression(emitter, statement.target), emitExpression(emitter, statement.value)),
      ];
    case "call":
      return [emitExpression(emitter, statement.call)];
    case "append":
      return emitAppend(emitter, statement);
    case "sort":
      return [emitSort(emitter, statement)];
    case "spend":
      return [assignment(SPENT, infix(SPENT, "+", emitCost(emitter, statement)))];
    case "remove": {
      const { list, index } = statement;
      const helper = removeHelper(emitter, itemType(emitter, list));
      return [
        call(
          helper,
          emitExpression(emitter, list),
          addressOf(emitCount(emitter, list)),
          emitExpression(emitter, index),
        ),
      ];
    }
    default:
      throw new TypeError(`a ${statement.kind} is no simple statement`);
  }
}
