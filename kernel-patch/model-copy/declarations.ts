// Looks things up in a model's layout.
import type { Field, ValueType } from "../../model/schema/schema.js";
import type {
  EnumLayout,
  FieldLayout,
  FunctionLayout,
  Layout,
  Place,
  StructLayout,
  TypeLayout,
} from "../translator/layout.js";

/** Something wrong or doubtful in a model. */
export interface Remark {
  readonly place: Place;
  readonly message: string;
}

export function structOf(layout: Layout, name: string): StructLayout | undefined {
  return layout.structs.find((struct) => struct.name === name);
}

export function fieldsOf(layout: Layout, struct: string): readonly FieldLayout[] {
  return structOf(layout, struct)?.fields ?? [];
}

export function fieldOf(layout: Layout, struct: string, name: string): FieldLayout | undefined {
  return fieldsOf(layout, struct).find((field) => field.name === name);
}

export function enumOf(layout: Layout, name: string): EnumLayout | undefined {
  return layout.enums.find((each) => each.name === name);
}

export function entryOf(layout: Layout, name: string): FunctionLayout | undefined {
  return layout.functions.find((each) => each.name === name);
}

/** The names of the structs that `balance` takes. */
export function stepArgumentsOf(layout: Layout): string[] {
  return (
    entryOf(layout, "balance")?.parameters.map(({ type }) => (type.kind === "struct" ? type.name : "")) ?? []
  );
}

export function valuesOf(layout: Layout, enumeration: string): string[] {
  return enumOf(layout, enumeration)?.members.map(({ value }) => value) ?? [];
}

/** The struct that `Task.memory` points at, if the model declares one. */
export function memoryOf(layout: Layout): StructLayout | undefined {
  const type = fieldOf(layout, "Task", "memory")?.type;
  return type?.kind === "struct" ? structOf(layout, type.name) : undefined;
}

/** A field holds a struct or a span by pointer, which means nothing outside its step. */
export function isPointer(type: TypeLayout): boolean {
  return type.kind === "struct" || type.kind === "span";
}

export function holdsPointer(layout: Layout, type: TypeLayout): boolean {
  if (type.kind !== "list" || type.item.kind !== "struct") return isPointer(type);
  return fieldsOf(layout, type.item.name).some((field) => holdsPointer(layout, field.type));
}

function valueTypeOf(layout: Layout, type: TypeLayout): ValueType {
  switch (type.kind) {
    case "boolean":
      return type;
    case "integer":
      return { kind: "integer", min: type.min, max: type.max };
    case "enum":
      return { kind: "enum", values: valuesOf(layout, type.name) };
    case "struct":
      return { kind: "struct", fields: dataOf(layout, fieldsOf(layout, type.name)) };
    default:
      return { kind: "list", item: valueTypeOf(layout, type.item), max: type.max };
  }
}

/** The fields that are plain data, as the schema has them. */
export function dataOf(layout: Layout, fields: readonly FieldLayout[]): Field[] {
  return fields
    .filter(({ type }) => !isPointer(type))
    .map(({ name, publicName, type }) => ({ name, cName: publicName, type: valueTypeOf(layout, type) }));
}

/** The most integers, booleans and members that it takes to write a value out, counts included. */
export function sizeOf(type: ValueType): number {
  if (type.kind === "list") return 1 + type.max * sizeOf(type.item);
  return type.kind === "struct" ? type.fields.reduce((sum, field) => sum + sizeOf(field.type), 0) : 1;
}
