// A model has what it names of mlb's interface, and what that tags @always, whether it imports the types or spells out a part.
import { ts } from "ts-morph";
import type { Enum, Routine, Struct, Type } from "../ir.js";
import { isArray } from "../ir-tools.js";
import type { Context } from "./context.js";
import { lowerMember } from "./enums.js";
import { frameworkStruct } from "./framework.js";
import { lowerField } from "./structs.js";
import { hasTag } from "./tags.js";

function completeEnum({ sources }: Context, { name, members }: Enum): void {
  const whole = sources.framework.statements
    .filter(ts.isEnumDeclaration)
    .find((each) => each.name.text === name);
  for (const needed of (whole?.members ?? []).filter((node) => hasTag(node, "always")).map(lowerMember))
    if (members.every(({ value }) => value !== needed.value)) members.push(needed);
}

function completeStruct(context: Context, { name, fields }: Struct, seen: Set<Struct>): void {
  const members = frameworkStruct(context.sources, name)?.members ?? [];
  for (const member of members.filter((node) => hasTag(node, "always"))) {
    const own = fields.find((field) => field.name === member.name?.getText());
    if (own) complete(context, own.type, seen);
    else fields.push(lowerField(context, member));
  }
}

function complete(context: Context, type: Type, seen: Set<Struct>): void {
  if (isArray(type)) complete(context, type.item, seen);
  else if (type.kind === "enum") completeEnum(context, type.enum);
  else if (type.kind === "struct" && !seen.has(type.struct))
    completeStruct(context, type.struct, seen.add(type.struct));
}

export function completeInterface(context: Context, entries: readonly Routine[]): void {
  for (const { parameters } of entries) for (const { type } of parameters) complete(context, type, new Set());
  for (const [struct, order] of context.fieldOrders)
    struct.fields.sort((one, other) => order.indexOf(one.name) - order.indexOf(other.name));
  for (const { node, members } of context.enums.values()) {
    if (node.parent !== context.sources.framework || !ts.isEnumDeclaration(node)) continue;
    const kept = members.filter(
      (member) => context.namedMembers.has(member) || hasTag(member.node, "always"),
    );
    members.splice(0, members.length, ...kept);
  }
}
