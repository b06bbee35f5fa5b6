// The kernel's integer types and C's rules for mixing them, the same on every architecture.
import { fits, type Range, S32, U32 } from "./range.js";

export type IntegerType = `${"u" | "s"}${8 | 16 | 32 | 64}`;

const SMALLEST_FIRST: readonly IntegerType[] = ["u8", "s8", "u16", "s16", "u32", "s32", "u64", "s64"];

/** What gives a literal its type. */
export const SUFFIXES: Partial<Record<IntegerType, string>> = { s32: "", u32: "U", s64: "LL", u64: "ULL" };

export function bitsOf(type: IntegerType): number {
  return Number(type.slice(1));
}

export function bytesOf(type: IntegerType): number {
  return bitsOf(type) / 8;
}

export function isUnsigned(type: IntegerType): boolean {
  return type.startsWith("u");
}

export function holds(type: IntegerType, range: Range): boolean {
  const count = 2 ** bitsOf(type);
  return fits(range, isUnsigned(type) ? { min: 0, max: count - 1 } : { min: -count / 2, max: count / 2 - 1 });
}

/** The smallest type that holds a range. */
export function storageFor(range: Range): IntegerType {
  return SMALLEST_FIRST.find((type) => holds(type, range)) ?? "s64";
}

/** The smallest type that holds a range and that C does not promote. */
export function registerFor(range: Range): IntegerType {
  if (range.min < 0) return fits(range, S32) ? "s32" : "s64";
  return fits(range, U32) ? "u32" : "u64";
}

export function promoted(type: IntegerType): IntegerType {
  return bitsOf(type) < 32 ? "s32" : type;
}

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [one, other] = [promoted(left), promoted(right)];
  if (bitsOf(one) !== bitsOf(other)) return bitsOf(one) > bitsOf(other) ? one : other;
  return isUnsigned(one) ? one : other;
}
