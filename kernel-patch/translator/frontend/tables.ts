// Constant arrays, and constant objects whose keys are names or the members of an enum.
import { ts } from "ts-morph";
import type { Expression, Table, Type } from "../ir.js";
import { binary, itemOf, literal } from "../ir-build.js";
import { expectType, lowerAs } from "./assignability.js";
import { commentOf } from "./comments.js";
import { fold, isTopLevel } from "./constants.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { bare, isTable } from "./syntax.js";
import { asConstant, asRow, declaredItem, lowerItems, propertiesOf } from "./table-items.js";

function newTable(
  context: Context,
  owner: Omit<Table, "type" | "items">,
  nodes: readonly ts.Expression[],
  declared?: Type,
): Table {
  if (nodes.length === 0)
    refuse("unsupported-syntax", owner.node, "A table needs an item, and never changes.");
  const [item, items] = lowerItems(context, owner.name, nodes, declared);
  const length = { value: items.length, hex: false };
  const constant = {
    ...length,
    name: `${owner.name}_LENGTH`,
    node: owner.node,
    comment: [],
    isBoolean: false,
  };
  context.constants.set(owner.node, constant);
  const table: Table = { ...owner, type: { kind: "span", item, capacity: { ...length, constant } }, items };
  context.tables.set(owner.node, table);
  return table;
}

function use(node: ts.Node, table: Table): Expression {
  return { kind: "table", node, type: table.type, table };
}

/** The values of `{ [Mark.A]: 1, [Mark.B]: 2 }` in the order of their keys, and the first key. */
function valuesByKey(
  context: Context,
  object: ts.ObjectLiteralExpression,
): { values: ts.Expression[]; first: Expression } {
  const entries = propertiesOf(object).map(({ name, initializer }) => {
    if (!ts.isComputedPropertyName(name) && !ts.isNumericLiteral(name))
      refuse("unsupported-syntax", name, "To index the table, write its keys as `[Enum.Member]`.");
    const key = asConstant(context.lowerExpression(ts.isComputedPropertyName(name) ? name.expression : name));
    const position =
      key.kind === "member" && key.type.kind === "enum"
        ? key.type.enum.members.indexOf(key.member)
        : fold(key);
    return { key, position, initializer };
  });
  const [first] = entries.sort((one, other) => one.position - other.position);
  const type = first?.key.type;
  const isWhole = type?.kind !== "enum" || type.enum.members.length === entries.length;
  if (
    !first ||
    !isWhole ||
    entries.some(({ key, position }, index) => expectType(key, type) && position !== first.position + index)
  )
    refuse("unsupported-syntax", object, "Give one value for each member, with no gap between numbers.");
  return { values: entries.map(({ initializer }) => initializer), first: first.key };
}

function lowerTable(context: Context, node: ts.VariableDeclaration, value: ts.Expression): Table {
  return (
    context.tables.get(node.name) ??
    context.withoutCycle(node, () => {
      const owner = { name: node.name.getText(), node: node.name, comment: commentOf(node.parent.parent) };
      const nodes = ts.isArrayLiteralExpression(value)
        ? value.elements
        : valuesByKey(context, asRow(value)).values;
      return newTable(context, owner, nodes, node.type && declaredItem(context, node.type));
    })
  );
}

function tableNamed(
  context: Context,
  name: ts.Expression,
): [ts.VariableDeclaration, ts.Expression] | undefined {
  const declaration =
    ts.isIdentifier(name) || ts.isPropertyAccessExpression(name) ? context.declarationOf(name) : undefined;
  const value = isTopLevel(declaration) && isTable(declaration) && declaration.initializer;
  return value ? [declaration, bare(value)] : undefined;
}

/** A name that stands for a constant array. */
export function lowerTableName(context: Context, name: ts.Expression): Expression | undefined {
  const [declaration, value] = tableNamed(context, name) ?? [];
  if (!declaration || !value) return undefined;
  if (!ts.isArrayLiteralExpression(value))
    refuse("unsupported-syntax", name, "Read one of its values: `.name` or `[key]`.");
  return use(name, lowerTable(context, declaration, value));
}

/** `[1, 2, 3]` inside a function. */
export function lowerUnnamedTable(
  context: Context,
  node: ts.ArrayLiteralExpression,
  name = "table",
): Expression {
  return use(node, context.tables.get(node) ?? newTable(context, { name, node, comment: [] }, node.elements));
}

/** `LIMITS.hot` is a constant of its own. */
export function lowerTableProperty(
  context: Context,
  node: ts.PropertyAccessExpression,
): Expression | undefined {
  const [declaration, object] = tableNamed(context, node.expression) ?? [];
  if (!declaration || !object || !ts.isObjectLiteralExpression(object)) return undefined;
  const property =
    propertiesOf(object).find(({ name }) => name.getText() === node.name.text) ?? refuseAgain(node);
  const value = context.withoutCycle(property, () =>
    asConstant(context.lowerExpression(property.initializer)),
  );
  if (value.kind !== "integer") return { ...value, node };
  const name = `${declaration.name.getText()}_${node.name.text}`;
  const constant = context.constants.get(property) ?? {
    ...value,
    name,
    node: property,
    comment: commentOf(property),
    isBoolean: false,
  };
  context.constants.set(property, constant);
  return literal(node, { ...value, constant });
}

/** `WEIGHTS[mark]`, in an object. */
export function lowerTableEntry(context: Context, node: ts.ElementAccessExpression): Expression | undefined {
  const [declaration, object] = tableNamed(context, node.expression) ?? [];
  if (!declaration || !object || !ts.isObjectLiteralExpression(object)) return undefined;
  const table = use(node.expression, lowerTable(context, declaration, object));
  const { first } = valuesByKey(context, object);
  const key = lowerAs(context, node.argumentExpression, first.type);
  if (key.type.kind !== "enum")
    return itemOf(node, table, fold(first) === 0 ? key : binary(node, "-", key, first));
  const range = { min: 0, max: key.type.enum.members.length - 1 };
  return itemOf(node, table, {
    kind: "ordinal",
    node: key.node,
    type: { kind: "integer", range },
    operand: key,
  });
}

/** Whether or not anything uses it. */
export function checkTable(context: Context, node: ts.VariableDeclaration): void {
  const value = bare(node.initializer ?? refuseAgain(node));
  const named = ts.isObjectLiteralExpression(value) ? propertiesOf(value) : undefined;
  if (!named?.every(({ name }) => ts.isIdentifier(name))) lowerTable(context, node, value);
  else for (const { initializer } of named) asConstant(context.lowerExpression(initializer));
}
