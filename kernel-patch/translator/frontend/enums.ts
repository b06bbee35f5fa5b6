// A string enum is an enum in C. A numeric one is an integer with named constants, as it is in TypeScript.
import { ts } from "ts-morph";
import { groupBy } from "../../../model/basics/group-by.js";
import type { Constant, Enum, Expression, Member, Type } from "../ir.js";
import { literal } from "../ir-build.js";
import { spanning } from "../range.js";
import { commentOf } from "./comments.js";
import { lowerLiteral, wholeNumber } from "./constants.js";
import { type Context, refuse, refuseAgain } from "./context.js";
import { joinedName, openType, partsOf } from "./framework.js";
import { withoutFlags } from "./tags.js";

/** The name of a field or of an enum's member. */
export function propertyName(node: ts.Identifier): string {
  if (node.text === "__proto__")
    refuse("unsupported-syntax", node, "JavaScript drops what it holds: rename it.");
  return node.text;
}

function nameOf(node: ts.EnumMember): string {
  return ts.isIdentifier(node.name)
    ? propertyName(node.name)
    : refuse("unsupported-syntax", node.name, "Give the member a plain name.");
}

function isNumeric({ members }: ts.EnumDeclaration): boolean {
  return (
    members.length > 0 &&
    members.every(({ initializer }) => !initializer || !ts.isStringLiteralLike(initializer))
  );
}

export function lowerMember(node: ts.EnumMember): Member {
  if (!node.initializer || !ts.isStringLiteral(node.initializer))
    refuse("unsupported-syntax", node, 'Write every member as `Name = "name"`, or none.');
  return { name: nameOf(node), node, comment: withoutFlags(commentOf(node)), value: node.initializer.text };
}

function membersOf(node: ts.EnumDeclaration): Member[] {
  const members = node.members.map(lowerMember);
  if (members.length === 0) refuse("unsupported-type", node.name, "Give it a member.");
  // Two members with one string are equal in JavaScript, and would differ in C.
  const repeated = members.find((member) => members.find(({ value }) => value === member.value) !== member);
  if (repeated) refuse("duplicate-value", repeated.node);
  return members;
}

/** One enum of all the model's that have the type's name. Members of one value are one, as in JavaScript. */
export function lowerOpenEnum(context: Context, node: ts.TypeAliasDeclaration): Enum {
  const known = context.enums.get(node);
  if (known) return known;
  const name = node.name.text;
  const byValue = groupBy(partsOf(context.sources, node).flatMap(membersOf), ({ value }) => value);
  if (byValue.size === 0) refuse("unsupported-type", node.name, `Declare an enum ${name}, with its members.`);
  const members = [...byValue.values()].map(([first, ...namesakes]) => ({ ...first, namesakes }));
  const lowered = { name, node, comment: commentOf(node), members };
  context.enums.set(node, lowered);
  return lowered;
}

function lowerEnum(context: Context, node: ts.EnumDeclaration): Enum {
  const open = openType(context.sources, joinedName(context.sources, node));
  if (open) return lowerOpenEnum(context, open);
  const lowered = context.enums.get(node) ?? {
    name: node.name.text,
    node,
    comment: commentOf(node),
    members: membersOf(node),
  };
  context.enums.set(node, lowered);
  return lowered;
}

function numberedMember(context: Context, node: ts.EnumMember): Constant {
  const known = context.constants.get(node);
  if (known) return known;
  const { parent, initializer } = node;
  const previous = parent.members[parent.members.indexOf(node) - 1];
  const { value, hex } = initializer
    ? context.withoutCycle(node, () => lowerLiteral(context, initializer))
    : { value: previous ? wholeNumber(node, numberedMember(context, previous).value + 1) : 0, hex: false };
  const name = `${parent.name.text}_${nameOf(node)}`;
  const constant = { name, node, comment: commentOf(node), value, hex, isBoolean: false };
  context.constants.set(node, constant);
  return constant;
}

export function enumType(context: Context, node: ts.EnumDeclaration): Type {
  if (!isNumeric(node)) return { kind: "enum", enum: lowerEnum(context, node) };
  const entries = node.members.map(
    (member) => [nameOf(member), numberedMember(context, member).value] as const,
  );
  return {
    kind: "integer",
    range: spanning(...entries.map(([, value]) => value)),
    names: Object.fromEntries(entries),
  };
}

export function lowerEnumMember(context: Context, node: ts.Node, declaration: ts.EnumMember): Expression {
  const { parent } = declaration;
  if (isNumeric(parent)) {
    const constant = numberedMember(context, declaration);
    return literal(node, { ...constant, constant });
  }
  const owner = lowerEnum(context, parent);
  const { value } = lowerMember(declaration);
  const member = owner.members.find((each) => each.value === value) ?? refuseAgain(node);
  context.namedMembers.add(member);
  return { kind: "member", node, type: { kind: "enum", enum: owner }, member };
}
