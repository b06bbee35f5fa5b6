import { contentsOf, effectsOf, overlap } from "../analysis/effects.js";
import type { Expression, Rounds, Statement } from "../ir.js";
import { NUMBER, nameFor, newVariable, reference } from "../ir-build.js";
import { arrayTypeOf } from "../ir-tools.js";
import { callbackBody, callbackOf, parameterName } from "./callbacks.js";
import { type Context, refuse } from "./context.js";
import { roundMarker } from "./counting.js";
import { lift } from "./lifting.js";
import { newLocalList } from "./scratch.js";
import type { MethodCall } from "./syntax.js";

/** Sorts a pinned list in place, by the comparator that `node` is given. */
export function sortList(context: Context, node: MethodCall, list: Expression): Statement {
  const { kind, item, capacity, holdsPointers } = arrayTypeOf(list);
  if (kind !== "list" || (item.kind === "struct" && !holdsPointers))
    refuse(
      "unsupported-syntax",
      node.expression.name,
      "These items cannot move. Write `toSorted`, which gives a local list.",
    );
  if (node.arguments.length === 0)
    refuse(
      "unsupported-syntax",
      node,
      "With no comparator, JavaScript sorts numbers as text. Pass `(a, b) => a - b`.",
    );
  const callback = callbackOf(node);
  const leading = ["one", "other"].map((name, index) =>
    newVariable(parameterName(callback, index, name), item, "parameter"),
  );
  const { body, returns } = callbackBody(
    context,
    callback,
    leading.map((variable) => reference(callback, variable)),
  );
  if (returns.kind !== "integer") refuse("type-mismatch", callback, "a function that returns an integer");
  const rounds: Rounds = { node: callback, counted: "callback" };
  const compare = lift(context, callback, {
    name: `compare_${nameFor(list)}`,
    returns: NUMBER,
    body: [...roundMarker(rounds), ...body],
    leading,
  });

  // JavaScript leaves open when it calls a comparator, and what the list then holds.
  const { reads, writes } = effectsOf(compare);
  if (writes.size > 0) refuse("changing-array", callback, "changes something while it compares");
  if (overlap(reads, new Set(contentsOf(list))))
    refuse("changing-array", callback, "reads the list that it sorts");
  const spare = newLocalList(context, node, `spare_${nameFor(list)}`, { item, capacity }).value;
  return { kind: "sort", node, list, spare, compare, rounds };
}
