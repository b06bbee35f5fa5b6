import type { ts } from "ts-morph";
import type { Block, Expression, Rounds, Statement } from "../ir.js";
import {
  assign,
  binary,
  comparison,
  integer,
  itemOf,
  lengthOf,
  NUMBER,
  newVariable,
  reference,
} from "../ir-build.js";

/** A loop's place in an array. Each call gives a new expression, since each gets a range of its own. */
export interface Cursor {
  index(): Expression;
  item(): Expression;
}

export function roundMarker(rounds: Rounds | undefined): Block {
  return rounds ? [{ kind: "round", rounds }] : [];
}

/** A loop over a pinned array. Like JavaScript's iterator, it reads the length afresh in each round. */
export function loopOver(
  node: ts.Node,
  array: Expression,
  rounds: Rounds | undefined,
  bodyAt: (cursor: Cursor) => Block,
  { from = integer(node, 0), to = lengthOf(array) } = {},
): Statement {
  const counter = newVariable("i", NUMBER, "counter");
  const index = (): Expression => reference(node, counter);
  return {
    kind: "loop",
    form: "for",
    rounds,
    start: [{ kind: "declare", variable: counter, value: from }],
    condition: comparison(node, index(), "<", to),
    step: [assign(index(), binary(node, "+", index(), integer(node, 1)))],
    body: [...roundMarker(rounds), ...bodyAt({ index, item: () => itemOf(node, array, index()) })],
  };
}
