import type { ts } from "ts-morph";
import type { Absence, Expression, Relation } from "../ir.js";
import { comparison, logical, NUMBER, negation } from "../ir-build.js";
import { isPlain } from "../ir-tools.js";
import { expectType, unite } from "./assignability.js";
import { type Context, type Maybe, refuse } from "./context.js";
import { isFractional, lowerFractionalComparison } from "./fractions.js";
import { lowerMaybe } from "./optional.js";
import { bare } from "./syntax.js";
import { presenceOf } from "./truth.js";

/** But for null and undefined, both sides have one type, so the loose and the strict equality agree. */
export const RELATIONS: Readonly<Record<string, Relation | undefined>> = {
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
  "===": "==",
  "==": "==",
  "!==": "!=",
  "!=": "!=",
};

/** Whether an item beyond the end would equal it. */
function matchesUndefined(node: ts.Expression, isStrict: boolean): boolean {
  const text = bare(node).getText();
  return text === "undefined" || (text === "null" && !isStrict);
}

function absencesOf({ present, value: { type } }: Maybe): readonly Absence[] {
  return present ? ["undefined"] : "absences" in type ? type.absences : [];
}

/** Whether the two are equal, where one is a value that may be undefined. */
function equalsMaybe(node: ts.Node, { present, value }: Required<Maybe>, other: Maybe): Expression {
  if (other.value.type.kind === "null") {
    if (!isPlain(value)) refuse("may-be-undefined", value.node);
    return negation(node, present);
  }
  if (other.present) refuse("may-be-undefined", other.value.node);
  // JavaScript evaluates it even if the other side is undefined.
  if (!isPlain(other.value)) refuse("unsupported-syntax", other.value.node, "Put it in a `const` first.");
  unite(value.type, other.value);
  return logical(node, present, "&&", comparison(node, value, "==", other.value));
}

function lowerEquality(context: Context, node: ts.BinaryExpression, relation: Relation): Expression {
  const isStrict = node.operatorToken.getText().length === 3;
  const left = lowerMaybe(context, node.left, matchesUndefined(node.right, isStrict));
  const right = lowerMaybe(context, node.right, matchesUndefined(node.left, isStrict));
  const [one, other] = [absencesOf(left), absencesOf(right)];
  if (isStrict && one.some((ours) => other.some((theirs) => ours !== theirs)))
    refuse("null-or-undefined", node);

  const [maybe, rest] = left.present ? [left, right] : [right, left];
  if (maybe.present) {
    const isEqual = equalsMaybe(node, { present: maybe.present, value: maybe.value }, rest);
    return relation === "==" ? isEqual : negation(node, isEqual);
  }
  unite(left.value.type, right.value);
  const isThere = right.value.kind === "null" ? presenceOf(left.value) : undefined;
  if (isThere) return relation === "!=" ? isThere : negation(node, isThere);
  return comparison(node, left.value, relation, right.value);
}

export function lowerComparison(context: Context, node: ts.BinaryExpression, relation: Relation): Expression {
  if (isFractional(context, node.left) || isFractional(context, node.right))
    return lowerFractionalComparison(context, node, relation);
  if (relation === "==" || relation === "!=") return lowerEquality(context, node, relation);
  const [left, right] = [context.lowerExpression(node.left), context.lowerExpression(node.right)];
  if (left.type.kind === "enum")
    refuse(
      "unsupported-syntax",
      node,
      "Strings have no order here: leave out the enum's strings, and it counts from 0.",
    );
  return comparison(node, expectType(left, NUMBER), relation, expectType(right, NUMBER));
}
