// What callers see: the types that the entry points reach, and the same as plain data.
import { relative } from "node:path";
import { ts } from "ts-morph";
import { findFirstReads, findWrittenFields } from "../analysis/first-reads.js";
import { placeOf } from "../diagnostics.js";
import { nodesIn } from "../frontend/syntax.js";
import type { Enum, Field, Member, Program, Routine, Struct, Type } from "../ir.js";
import { expressionsIn, isArray } from "../ir-tools.js";
import type { FieldLayout, FunctionLayout, Layout, Place, TypeLayout } from "../layout.js";
import { SAFE } from "../range.js";
import type { Emitter } from "./emitter.js";
import { publicNameOf } from "./names.js";
import { storageOf } from "./types.js";

export function typesReachedBy(roots: readonly Type[]): ReadonlySet<Enum | Struct> {
  const reached = new Set<Enum | Struct>();
  const visit = (type: Type): void => {
    if (isArray(type)) visit(type.item);
    if (type.kind === "enum") reached.add(type.enum);
    if (type.kind !== "struct" || reached.has(type.struct)) return;
    reached.add(type.struct);
    for (const field of type.struct.fields) visit(field.type);
  };
  for (const type of roots) visit(type);
  return reached;
}

export function signaturesOf({ entries }: Program): Type[] {
  return entries.flatMap(({ parameters, returns }) => [returns, ...parameters.map(({ type }) => type)]);
}

export function placeIn({ directory }: Program, node: ts.Node): Place {
  const place = placeOf(node.getSourceFile(), node.getStart());
  return { ...place, file: relative(directory, place.file) };
}

function firstLocalList(emitter: Emitter, { body }: Routine): ts.Node | undefined {
  for (const each of expressionsIn(body)) {
    if (each.kind === "scratch") return each.node;
    if (each.kind === "call" && emitter.checked.needsOf(each.routine).scratch)
      return firstLocalList(emitter, each.routine);
  }
  return undefined;
}

type TypeNames = (type: Enum | Struct) => string;

/** Two files may each declare a type of one name. The layout finds types by name, so only one keeps it. */
function uniqueNames(emitter: Emitter, types: ReadonlySet<Enum | Struct>): TypeNames {
  const ranked = emitter.fixedFirst([...types]).flat();
  return (type) =>
    ranked.find(({ name }) => name === type.name) === type
      ? type.name
      : `${type.name} (${emitter.nameOf(type)})`;
}

function describeType(type: Type, nameOf: TypeNames): TypeLayout {
  switch (type.kind) {
    case "boolean":
      return { kind: "boolean" };
    case "integer":
      return { kind: "integer", ...(type.range ?? SAFE), cType: storageOf(type), names: type.names };
    case "enum":
      return { kind: "enum", name: nameOf(type.enum) };
    case "struct":
      return { kind: "struct", name: nameOf(type.struct), nullable: type.absences.length > 0 };
    case "span":
    case "list":
      return { kind: type.kind, item: describeType(type.item, nameOf), max: type.capacity.value };
    default:
      throw new TypeError(`nothing holds a ${type.kind}`);
  }
}

function mentionsIn({ constants, structs }: Program, file: ts.SourceFile): Layout["mentions"][string] {
  const nodes = nodesIn(file);
  const names = new Set(nodes.filter(ts.isIdentifier).map(({ text }) => text));
  return {
    numbers: [
      ...nodes.filter(ts.isNumericLiteral).map(({ text }) => Number(text)),
      ...constants.filter(({ node }) => node.getSourceFile() === file).map(({ value }) => value),
    ],
    fields: structs.flatMap(({ fields }) => fields.map(({ name }) => name)).filter((name) => names.has(name)),
  };
}

export function describeLayout(emitter: Emitter, program: Program): Layout {
  const isPublic = typesReachedBy(signaturesOf(program));
  const typeName = uniqueNames(emitter, isPublic);
  const named = (item: Parameters<Emitter["nameOf"]>[0]): { name: string; cName: string } => ({
    name: item.name,
    cName: emitter.nameOf(item),
  });
  const placeOfNode = (node: ts.Node): Place => placeIn(program, node);
  const localListOf = (routine: Routine): Place | undefined => {
    const node = firstLocalList(emitter, routine);
    return node && placeOfNode(node);
  };
  const placed = (item: Enum | Member | Struct | Field | Routine) => ({
    ...named(item),
    place: placeOfNode(item.node),
  });
  const structs = program.structs.filter((struct) => isPublic.has(struct));
  const [written, firstReads] = [findWrittenFields(program), findFirstReads(program)];

  const describeFirstReads = (routine: Routine): FunctionLayout["firstReads"] =>
    structs.flatMap((struct) =>
      struct.fields.flatMap((field) => {
        const read = firstReads.get(routine)?.find((each) => each.field === field);
        return read ? [{ struct: typeName(struct), field: field.name, place: placeOfNode(read.node) }] : [];
      }),
    );
  const describeField = (field: Field): FieldLayout => ({
    ...placed(field),
    publicName: publicNameOf(emitter.nameOf(field)),
    comment: emitter.prose(field.comment).join(" "),
    defaultText: field.defaultText,
    tags: field.tags ?? [],
    readonly: field.readonly,
    isOfFramework: program.usesFramework && placed(field).place.file === "policy.ts",
    isWritten: written.has(field),
    type: describeType(field.type, typeName),
    ...(isArray(field.type) && { cCountName: emitter.countNameOf(field) }),
  });
  return {
    usesFramework: program.usesFramework,
    prefaces: Object.fromEntries(
      [...program.prefaces].map(([{ fileName }, preface]) => [
        relative(program.directory, fileName),
        preface,
      ]),
    ),
    mentions: Object.fromEntries(
      [...program.prefaces.keys()].map((file) => [
        relative(program.directory, file.fileName),
        mentionsIn(program, file),
      ]),
    ),
    constants: program.constants.map((constant) => ({ ...named(constant), value: constant.value })),
    enums: program.enums
      .filter((type) => isPublic.has(type))
      .map((type) => ({
        ...placed(type),
        name: typeName(type),
        members: type.members.map((member) => ({
          ...placed(member),
          value: member.value,
          comment: emitter.prose(member.comment).join(" "),
          docs: Object.fromEntries(
            [member, ...(member.namesakes ?? [])].map(({ node, comment }) => [
              placeOfNode(node).file,
              comment.join(" "),
            ]),
          ),
        })),
      })),
    structs: structs.map((struct) => ({
      ...placed(struct),
      name: typeName(struct),
      fields: struct.fields.map(describeField),
    })),
    functions: program.entries.map((routine) => ({
      ...placed(routine),
      comment: routine.comment.join(" "),
      parameters: routine.parameters.map((parameter) => ({
        ...named(parameter),
        type: describeType(parameter.type, typeName),
      })),
      returns: routine.returns.kind === "void" ? { kind: "void" } : describeType(routine.returns, typeName),
      isWatched: emitter.checked.needsOf(routine).watch,
      localList: localListOf(routine),
      firstReads: describeFirstReads(routine),
    })),
    watch: emitter.watchTag,
    scratch: emitter.nameOf(program.scratch),
    localLists: program.scratch.fields.map(({ node, type }) => ({
      place: placeOfNode(node),
      type: describeType(type, typeName),
    })),
  };
}
