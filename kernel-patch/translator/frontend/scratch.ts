// A local list is too large for the kernel's stack, so it is a field of a struct that the caller lends.
import type { ts } from "ts-morph";
import type { ArrayType, Expression, Field } from "../ir.js";
import { assign, integer, lengthOf, nextId, type Prepared, pointerTo } from "../ir-build.js";
import type { Context } from "./context.js";

/** A list with no items yet. */
export function newLocalList(
  context: Context,
  node: ts.Node,
  name: string,
  shape: Omit<ArrayType, "kind">,
): Prepared {
  const { scratch } = context;
  const type: ArrayType = { ...shape, kind: "list", holdsPointers: shape.item.kind === "struct" };
  const field: Field = { id: nextId(), name, node, comment: [], type, readonly: false };
  scratch.fields.push(field);
  const owner: Expression = { kind: "scratch", node, type: pointerTo(scratch) };
  const value: Expression = { kind: "field", node, type, owner, field };
  return { steps: [assign(lengthOf(value), integer(node, 0))], value };
}
