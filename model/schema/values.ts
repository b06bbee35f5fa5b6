// Values of the types that a model declares.
import { shown } from "../basics/safe-text.js";
import {
  type Fields,
  fields,
  isWholeNumber,
  list,
  oneOf,
  refuse,
  wholeNumber,
} from "../basics/value-checks.js";
import type { Field, Scalar, ScalarType, ValueType } from "./schema.js";

/** What all zero bytes are in C. */
export function zeroOf(type: ValueType): unknown {
  switch (type.kind) {
    case "boolean":
      return false;
    case "integer":
      return 0;
    case "enum":
      return type.values[0];
    case "list":
      return [];
    case "struct":
      return Object.fromEntries(type.fields.map((field) => [field.name, zeroOf(field.type)]));
  }
}

export function isZero(value: unknown, type: ValueType): boolean {
  if (type.kind === "struct")
    return type.fields.every((field) => isZero((value as Fields)[field.name], field.type));
  return type.kind === "list" ? (value as unknown[]).length === 0 : value === zeroOf(type);
}

export function ownField(owner: object, name: string): unknown {
  return Object.hasOwn(owner, name) ? (owner as Fields)[name] : undefined;
}

export function isOfType(value: unknown, type: ScalarType): boolean {
  if (type.kind === "integer") return isWholeNumber(value, type.min, type.max);
  return type.kind === "enum" ? type.values.includes(value as string) : typeof value === "boolean";
}

export function checkScalar(value: unknown, type: ScalarType, place: string): Scalar {
  if (type.kind === "integer") return wholeNumber(value, place, type.min, type.max);
  if (type.kind === "enum") return oneOf(value, place, type.values);
  return typeof value === "boolean" ? value : refuse(place, `expected true or false, found ${shown(value)}`);
}

/** A copy of the value, if it is of the type. */
export function checkValue(value: unknown, type: ValueType, place: string): unknown {
  if (type.kind === "struct") return checkFields(value, type.fields, place);
  if (type.kind !== "list") return checkScalar(value, type, place);
  return list(value, place, type.max).map((item, index) => checkValue(item, type.item, `${place}[${index}]`));
}

/** A copy of the declared fields. One that is absent is zero, and an unknown one is left out. */
export function checkFields(
  value: unknown,
  declared: readonly Field[],
  place: string,
  keyOf: (field: Field) => string = ({ name }) => name,
): Fields {
  const given = fields(value, place);
  return Object.fromEntries(
    declared.map((field) => {
      const key = keyOf(field);
      const own = ownField(given, key);
      return [key, checkValue(own === undefined ? zeroOf(field.type) : own, field.type, `${place}.${key}`)];
    }),
  );
}

/** Reads a value as people write one. Text that is none comes back as it is, for `checkScalar` to refuse. */
export function parseScalar(text: string, type: ScalarType): Scalar {
  if (type.kind === "boolean") {
    if (/^(true|yes|y|on|1)$/i.test(text)) return true;
    return /^(false|no|n|off|0)$/i.test(text) ? false : text;
  }
  const [, sign, digits] = /^(-?)(\d+(?:_\d+)*|0x[\da-f]+)$/i.exec(text) ?? [];
  if (type.kind === "enum" || digits === undefined) return text;
  const size = Number(digits.replaceAll("_", ""));
  return sign ? 0 - size : size;
}
