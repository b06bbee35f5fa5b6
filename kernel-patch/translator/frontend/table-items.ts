// The items of a constant table, and their type.
import { ts } from "ts-morph";
import type { Expression, Field, Struct, Type } from "../ir.js";
import { literal, nextId, pointerTo } from "../ir-build.js";
import { withOperands } from "../ir-rewrite.js";
import { isArray, isInferred, operandsOf } from "../ir-tools.js";
import { fits, spanning } from "../range.js";
import { expectType } from "./assignability.js";
import { fold } from "./constants.js";
import { type Context, refuse } from "./context.js";
import { propertyName } from "./enums.js";
import { lowerObject } from "./structs.js";
import { bare } from "./syntax.js";
import { lowerType } from "./types.js";

/** A literal or a member, which fits the type if there is one. */
export function asConstant(value: Expression, type?: Type): Expression {
  if (type) expectType(value, type);
  if (value.kind === "member" || value.kind === "boolean") return value;
  if (value.type.kind !== "integer") refuse("not-constant", value.node);
  const number = fold(value);
  if (type?.kind === "integer" && type.range && !fits(spanning(number), type.range))
    refuse("out-of-range", value.node, spanning(number), type.range);
  return value.kind === "integer" ? value : literal(value.node, { value: number, hex: false });
}

function typeOfColumn(values: readonly Expression[]): Type {
  for (const value of values) expectType(value, values[0].type);
  const numbers = values.flatMap((value) => (value.kind === "integer" ? [value.value] : []));
  if (numbers.length === 0) return values[0].type;
  const range = {
    min: numbers.reduce((a, b) => Math.min(a, b)),
    max: numbers.reduce((a, b) => Math.max(a, b)),
  };
  return { kind: "integer", range };
}

export function propertiesOf({ properties }: ts.ObjectLiteralExpression): readonly ts.PropertyAssignment[] {
  return properties.map((property) =>
    ts.isPropertyAssignment(property)
      ? property
      : refuse("unsupported-syntax", property, "Give each as `name: value`."),
  );
}

export function asRow(node: ts.Expression): ts.ObjectLiteralExpression {
  const row = bare(node);
  return ts.isObjectLiteralExpression(row)
    ? row
    : refuse("type-mismatch", node, "an object, as the first row is");
}

/** Rows with no declared type get a struct with the fields of the first. */
function structOfRows(context: Context, name: string, rows: readonly ts.ObjectLiteralExpression[]): Struct {
  const fields = propertiesOf(rows[0]).map(({ name: key }): Field => {
    if (!ts.isIdentifier(key)) refuse("unsupported-syntax", key, "Give the field a plain name.");
    const column = rows.map((row) => {
      const cell = propertiesOf(row).find((property) => property.name.getText() === key.text);
      if (!cell || row.properties.length !== rows[0].properties.length)
        refuse("type-mismatch", row, "like the first row");
      return asConstant(context.lowerExpression(cell.initializer));
    });
    return {
      id: nextId(),
      name: propertyName(key),
      node: key,
      comment: [],
      type: typeOfColumn(column),
      readonly: true,
    };
  });
  if (fields.length === 0) refuse("unsupported-syntax", rows[0], "Give it a field.");
  const struct = { name: `${name}_row`, node: rows[0], comment: [], fields };
  context.structs.set(rows[0], struct);
  return struct;
}

export function lowerItems(
  context: Context,
  name: string,
  nodes: readonly ts.Expression[],
  declared?: Type,
): [Type, Expression[]] {
  if (ts.isArrayLiteralExpression(bare(nodes[0])))
    refuse("unsupported-syntax", nodes[0], "A table has one dimension: index it by `row * WIDTH + column`.");
  if (!ts.isObjectLiteralExpression(bare(nodes[0]))) {
    const items = nodes.map((node) => asConstant(context.lowerExpression(node), declared));
    return [declared && !isInferred(declared) ? declared : typeOfColumn(items), items];
  }
  const rows = nodes.map(asRow);
  const struct = declared?.kind === "struct" ? declared.struct : structOfRows(context, name, rows);
  const items = rows.map((row) => {
    const object = lowerObject(context, row, struct);
    const types = object.kind === "object" ? object.values.map(({ field }) => field.type) : [];
    return withOperands(
      object,
      operandsOf(object).map((value, index) => asConstant(value, types[index])),
    );
  });
  return [pointerTo(struct), items];
}

/** The item of `u8[]`, `readonly u8[]`, `Span<u8, 4>` or `Record<Mark, u8>`. */
export function declaredItem(context: Context, node: ts.TypeNode): Type | undefined {
  if (ts.isTypeOperatorNode(node)) return declaredItem(context, node.type);
  if (ts.isArrayTypeNode(node)) return lowerType(context, node.elementType);
  if (!ts.isTypeReferenceNode(node)) return undefined;
  const builtIn = context.builtInName(context.declarationOf(node.typeName));
  const last = node.typeArguments?.at(-1);
  if (last && builtIn === "Readonly") return declaredItem(context, last);
  if (last && ["Array", "ReadonlyArray", "Record"].includes(builtIn ?? "")) return lowerType(context, last);
  const type = lowerType(context, node);
  return isArray(type) ? type.item : undefined;
}
