import { ts } from "ts-morph";
import type { Comment, Expression, Field, Struct } from "../ir.js";
import { nextId, pointerTo } from "../ir-build.js";
import { embeddedIn } from "../ir-tools.js";
import { describe, lowerAs } from "./assignability.js";
import { commentOf } from "./comments.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { propertyName } from "./enums.js";
import { addedMembers, frameworkStruct, isShared } from "./framework.js";
import { defaultTextOf, hasTag, tagsOf, untaggedComment } from "./tags.js";

/** C has no trace of a type alias, unless it is an enum's, so what its comment says goes to the fields of that type. */
function aliasComment(context: Context, node: ts.TypeNode): Comment {
  const alias = ts.isTypeReferenceNode(node) ? context.declarationOf(node.typeName) : undefined;
  return alias && ts.isTypeAliasDeclaration(alias) && !context.builtInName(alias) ? commentOf(alias) : [];
}

export function lowerField(context: Context, node: ts.TypeElement): Field {
  if (!ts.isPropertySignature(node) || !ts.isIdentifier(node.name) || node.questionToken || !node.type) {
    refuse("unsupported-syntax", node, "Write a field as `name: Type`; a struct may be `Type | null`.");
  }
  const type = context.lowerStoredType(node.type);
  if (type.kind === "struct" && type.absences.includes("undefined"))
    refuse("unsupported-type", node.type, "A field that may hold no struct is `Type | null`.");
  const inherited = type.kind === "enum" ? [] : aliasComment(context, node.type);
  const comment = [untaggedComment(node), ...inherited].join(" ").trim();
  return {
    id: nextId(),
    name: propertyName(node.name),
    node,
    comment: comment ? [comment] : [],
    type,
    readonly: isReadonly(node),
    defaultText: defaultTextOf(node),
    tags: tagsOf(node),
  };
}

/** How to lower each field of the framework's that nothing has named yet. */
const dormant = new WeakMap<Struct, ReadonlyMap<string, () => Field>>();

function nameOf(member: ts.TypeElement): string {
  return member.name?.getText() ?? "";
}

function isReadonly(member: ts.TypeElement): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly) !== 0;
}

/** Two policies may declare one field alike. The later comment stands. */
function addField(context: Context, { fields }: Struct, member: ts.TypeElement): void {
  const field = lowerField(context, member);
  const index = fields.findIndex(({ name }) => name === field.name);
  if (index < 0) fields.push(field);
  else if (describe(fields[index].type) === describe(field.type)) fields[index] = field;
  else refuse("unsupported-type", member, `It is ${describe(fields[index].type)} elsewhere: rename it.`);
}

/** The framework's inputs come first, then the model's own fields, and then the framework's results. */
function sharedMembers(context: Context, node: ts.InterfaceDeclaration, struct: Struct): ts.TypeElement[] {
  const added = addedMembers(context.sources, struct.name);
  const all = [...node.members.filter(isReadonly), ...added, ...node.members];
  context.fieldOrders.set(struct, all.map(nameOf));
  dormant.set(struct, new Map(node.members.map((each) => [nameOf(each), () => lowerField(context, each)])));
  const isNeeded = (member: ts.TypeElement): boolean =>
    hasTag(member, "always") || added.some((other) => nameOf(other) === nameOf(member));
  return [...node.members.filter(isNeeded), ...added];
}

export function lowerStruct(context: Context, declaration: ts.InterfaceDeclaration): Struct {
  const shared = isShared(context.sources, declaration as ts.Node)
    ? (frameworkStruct(context.sources, declaration.name.text) ?? refuseAgain(declaration))
    : undefined;
  const node = shared ?? declaration;
  const known = context.structs.get(node);
  if (known) return known;
  if (!shared && (node.heritageClauses || node.typeParameters || node.members.length === 0)) {
    refuse(
      "unsupported-type",
      node.name,
      "List its fields in the interface itself, with no `extends` or type parameter.",
    );
  }

  // Known before its fields are, since they may point back at it, even through an alias.
  const struct: Struct = { name: node.name.text, node: node.name, comment: commentOf(node), fields: [] };
  context.structs.set(node, struct);
  const pending = [...context.pending];
  context.pending.clear();
  for (const member of shared ? sharedMembers(context, node, struct) : node.members)
    context.attempt(() => addField(context, struct, member));
  for (const declaration of pending) context.pending.add(declaration);
  return struct;
}

export function fieldOf(struct: Struct, name: ts.MemberName): Field {
  const known = struct.fields.find((one) => one.name === name.text);
  if (known) return known;
  // If there is none, the field was refused, or else the type checker has a word to say.
  const woken = dormant.get(struct)?.get(name.text)?.() ?? refuseAgain(name);
  struct.fields.push(woken);
  return woken;
}

/** Orders structs so that each comes after those that it holds by value. */
export function sortStructs(context: Context, structs: readonly Struct[]): Struct[] {
  const sorted = new Set<Struct>();
  const visit = (struct: Struct, holders: readonly Struct[]): void => {
    if (holders.includes(struct))
      refuse("unsupported-type", struct.node, "It holds itself through a List: use a Span.");
    if (sorted.has(struct)) return;
    for (const item of embeddedIn(struct)) visit(item, [...holders, struct]);
    sorted.add(struct);
  };
  for (const struct of structs) context.attempt(() => visit(struct, []));
  return [...sorted];
}

export function lowerObject(context: Context, node: ts.ObjectLiteralExpression, struct: Struct): Expression {
  const values = node.properties.flatMap((property) => {
    if (
      !(ts.isPropertyAssignment(property) || ts.isShorthandPropertyAssignment(property)) ||
      !ts.isIdentifier(property.name)
    ) {
      refuse("unsupported-syntax", property, "Give each field as `name: value`.");
    }
    const field = fieldOf(struct, property.name);
    const initializer = ts.isPropertyAssignment(property) ? property.initializer : property.name;
    if (field.type.kind === "list") {
      if (ts.isArrayLiteralExpression(initializer) && initializer.elements.length === 0) return [];
      refuse("unsupported-syntax", initializer, "A list starts as `[]`: fill it with append.");
    }
    const value = lowerAs(context, initializer, field.type);
    if (value.type.kind === "list")
      refuse("type-mismatch", initializer, "a span, whose length cannot change");
    return [{ field, value }];
  });
  return { kind: "object", node, type: pointerTo(struct), struct, values };
}
