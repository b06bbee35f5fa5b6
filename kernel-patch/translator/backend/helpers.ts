// The few operations of the subset that take more than an expression in C. Each is written out only
// if the program uses it.
import { printDeclarator } from "../c/print-statement.js";
import type { Emitter } from "./emitter.js";

export function helper(emitter: Emitter, purpose: string, write: (name: string) => string): string {
  const known = emitter.helpers.get(purpose);
  if (known) return known.name;
  const name = emitter.fileScope.claim(`${emitter.prefix}_${purpose}`);
  emitter.helpers.set(purpose, { name, text: write(name) });
  return name;
}

export function mulDivHelper(emitter: Emitter): string {
  emitter.from("minmax", "min");
  emitter.from("math64", "div64_u64");
  return helper(
    emitter,
    "mul_div",
    (name) => `/*
 * value * factor / divisor, rounded down and saturating at 2^53 - 1, for
 * operands below 2^53. Unlike mul_u64_u64_div_u64(), it is exact everywhere.
 */
static u64 ${name}(u64 value, u32 factor, u64 divisor)
{
	const u64 limit = (1ULL << 53) - 1;
	u64 low = (value & 0xffffffff) * factor;
	u64 high = (value >> 32) * factor + (low >> 32);
	u64 quotient, rest;
	int shift;

	if (!(high >> 32)) {
		quotient = div64_u64(value * factor, divisor);
		return min(quotient, limit);
	}

	quotient = div64_u64_rem(high, divisor, &rest);
	if (quotient > limit >> 32)
		return limit;

	/* Long division: the remainder has room for one more byte. */
	for (shift = 24; shift >= 0; shift -= 8) {
		rest = (rest << 8) | ((low >> shift) & 0xff);
		quotient = (quotient << 8) | div64_u64_rem(rest, divisor, &rest);
	}
	return quotient;
}`,
  );
}

export function remainderHelper(emitter: Emitter): string {
  emitter.from("math64", "div64_u64_rem");
  return helper(
    emitter,
    "rem_u64",
    (name) => `/* dividend % divisor, which a 32-bit kernel has no operator for. */
static u64 ${name}(u64 dividend, u64 divisor)
{
	u64 rest;

	div64_u64_rem(dividend, divisor, &rest);
	return rest;
}`,
  );
}

export function removeHelper(emitter: Emitter, itemType: string): string {
  emitter.from("string", "memmove");
  return helper(
    emitter,
    `remove_${itemType
      .replace(`${emitter.prefix}_`, "")
      .replace(/(enum|struct) | \*/g, "")
      .replace(" ", "_")}`,
    (name) => `/* Removes an item from an array and closes the gap. */
static void ${name}(${printDeclarator({ type: itemType, name: "*items" })}, u32 *count, u32 index)
{
	(*count)--;
	memmove(&items[index], &items[index + 1], (*count - index) * sizeof(*items));
}`,
  );
}

export function productHelper(emitter: Emitter): string {
  emitter.from("math64", "div64_u64");
  return helper(
    emitter,
    "product",
    (name) => `/* one * other, or -1 if that is not from 0 to 2^53 - 1. */
static s64 ${name}(s64 one, s64 other)
{
	const u64 limit = (1ULL << 53) - 1;

	if (!one || !other)
		return 0;
	if (one < 0) {
		one = -one;
		other = -other;
	}
	return other > 0 && other <= div64_u64(limit, one) ? one * other : -1;
}`,
  );
}
