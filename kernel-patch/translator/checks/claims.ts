// The tests of `checked`, `at`, `append` and `removeAt`.
import type { ts } from "ts-morph";
import { rangeIn } from "../analysis/analyse.js";
import type { Doubt } from "../analysis/doubts.js";
import type { Block, Expression, ExpressionOf, StatementOf } from "../ir.js";
import { comparison, integer, lengthOf, literal, logical, NUMBER, type Prepared } from "../ir-build.js";
import { arrayTypeOf, operandsOf } from "../ir-tools.js";
import { fits, type Range, SAFE } from "../range.js";
import type { CheckWriter } from "./writer.js";

/** What 64 bits hold, with room for a bound that was rounded. */
const WIDEST: Range = { min: -(2 ** 62), max: 2 ** 62 };

function eitherSide(
  node: ts.Node,
  value: Expression,
  { below, above }: Doubt,
  isAbove: Expression,
): Expression {
  const isBelow = comparison(node, value, "<", integer(node, 0));
  return below && above ? logical(node, isBelow, "||", isAbove) : below ? isBelow : isAbove;
}

export function checkRange(writer: CheckWriter, claim: ExpressionOf<"checked">, doubt: Doubt): Prepared {
  const { node, operand, max } = claim;
  const isTooWide = operand.kind === "binary" && !fits(rangeIn(writer.shared.ranges, operand), WIDEST);
  const exact: Expression = isTooWide
    ? { kind: "product", node, type: NUMBER, left: operand.left, right: operand.right }
    : operand;
  if (isTooWide) writer.shared.ranges.set(exact, { min: -1, max: SAFE.max });
  const isLong = doubt.below && doubt.above && exact.kind === "binary";
  const { steps, value } = writer.withOperands(claim, [
    isLong ? writer.kept(exact, "value") : writer.cheap(exact, "value"),
  ]);
  const [held] = operandsOf(value);
  const isOutside = eitherSide(
    node,
    held,
    { ...doubt, below: doubt.below || isTooWide },
    comparison(node, held, ">", literal(node, max)),
  );
  return { steps: [...steps, writer.failIf(isOutside, { kind: "checked", node })], value };
}

function missing(
  writer: CheckWriter,
  node: ts.Node,
  array: Expression,
  index: Expression,
  doubt: Doubt,
): Expression {
  const length = lengthOf(array);
  if (length.type.kind === "integer" && length.type.range)
    writer.shared.ranges.set(length, length.type.range);
  const isFirst = index.kind === "integer" && index.value === 0;
  return eitherSide(
    node,
    index,
    doubt,
    isFirst ? comparison(node, length, "==", index) : comparison(node, index, ">=", length),
  );
}

export function checkItem(writer: CheckWriter, claim: ExpressionOf<"item">, doubt: Doubt): Prepared {
  const { node } = claim;
  const { steps, value } = writer.withOperands(claim, [
    writer.cheap(claim.array, "items"),
    writer.cheap(claim.index, "index"),
  ]);
  const [array, index] = operandsOf(value);
  return {
    steps: [...steps, writer.failIf(missing(writer, node, array, index, doubt), { kind: "item", node })],
    value,
  };
}

export function checkRoom(writer: CheckWriter, statement: StatementOf<"append">): Block {
  const { list, claim: node } = statement;
  if (!node) return [statement];
  const { capacity } = arrayTypeOf(list);
  const probe = { kind: "append", node, capacity: capacity.value } as const;
  if (!writer.shared.doubts.ofClaims.has(node)) {
    // The watch also notes where each item came from.
    writer.probe(probe);
    return [statement];
  }
  const isFull = comparison(node, lengthOf(list), ">=", literal(node, capacity));
  return [writer.failIf(isFull, probe), statement];
}

export function checkRemoval(writer: CheckWriter, statement: StatementOf<"remove">): Block {
  const { list, claim: node } = statement;
  const doubt = node && writer.shared.doubts.ofClaims.get(node);
  if (!node || !doubt) return [statement];
  const { steps, value: index } = writer.cheap(statement.index, "index");
  return [
    ...steps,
    writer.failIf(missing(writer, node, list, index, doubt), { kind: "remove", node }),
    { ...statement, index },
  ];
}
