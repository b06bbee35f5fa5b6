import { InputError } from "./errors.js";
import { shown } from "./safe-text.js";

export type Fields = Readonly<Record<string, unknown>>;

export function refuse(field: string, reason: string): never {
  throw new InputError(`${field}: ${reason}`);
}

export function isWholeNumber(value: unknown, min: number, max: number): value is number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
}

export function wholeNumber(value: unknown, field: string, min: number, max: number): number {
  if (isWholeNumber(value, min, max)) return value;
  return refuse(field, `expected a whole number from ${min} to ${max}, found ${shown(value)}`);
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function fields(value: unknown, field: string): Fields {
  return isFields(value) ? value : refuse(field, `expected an object, found ${shown(value)}`);
}

export function list(value: unknown, field: string, maxLength: number): readonly unknown[] {
  if (!Array.isArray(value)) refuse(field, `expected a list, found ${shown(value)}`);
  if (value.length > maxLength) refuse(field, `holds ${value.length} items, and the limit is ${maxLength}`);
  return value;
}

export function text(value: unknown, field: string): string {
  return typeof value === "string" ? value : refuse(field, `expected text, found ${shown(value)}`);
}

export function oneOf<Choice extends string>(
  value: unknown,
  field: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  return refuse(field, `expected one of ${choices.join(", ")}, found ${shown(value)}`);
}
