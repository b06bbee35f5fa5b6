/**
 * The vocabulary of the translatable subset. The translator knows what these names mean, so in a
 * copy of the model this file is only for reading: mlb uses its own. Put new helpers elsewhere.
 *
 * The C returns what the TypeScript does. What the translator cannot prove is stated with `checked`,
 * `at`, `append` or `removeAt`. If that is false they throw here, and the kernel switches MLB off.
 */

/** A whole number from `Min` to `Max`. In C, the smallest integer type that holds them. */
export type Int<_Min extends number, _Max extends number> = number;

export const U32_MAX = 4294967295;
export const U53_MAX = 9007199254740991;

export type u8 = Int<0, 255>;
export type u16 = Int<0, 65535>;
export type u32 = Int<0, typeof U32_MAX>;
export type s32 = Int<-2147483648, 2147483647>;
/** The widest count that JavaScript holds exactly. A `u64` in C. */
export type u53 = Int<0, typeof U53_MAX>;

/** At most `Max` items that the caller owns. In C, a pointer and a count. */
export type Span<Item, _Max extends number> = readonly Item[];

/** An array that grows to `Capacity` items. In C, an array and a count. */
export type List<Item, Capacity extends number> = Item[] & { readonly capacity?: Capacity };

/** `dividend / divisor`, rounded down. The dividend is not negative, the divisor is positive. */
export function divide(dividend: u53, divisor: u53): u53 {
  return Math.floor(dividend / divisor);
}

/** `dividend % divisor`, under the same conditions as `divide`. */
export function remainder(dividend: u53, divisor: u53): u53 {
  return dividend % divisor;
}

/** `value * factor / divisor`, rounded down and saturating at `U53_MAX`. The product is exact. */
export function mulDiv(value: u53, factor: u32, divisor: u53): u53 {
  const product = value * factor;
  if (product <= U53_MAX) return Math.floor(product / divisor);
  return Math.min(Number((BigInt(value) * BigInt(factor)) / BigInt(divisor)), U53_MAX);
}

/** `value`, which the author knows to lie from 0 to the constant `max`. */
export function checked(value: number, max: number): number {
  if (!(value >= 0 && value <= max)) throw new RangeError(`${value} is outside 0 to ${max}`);
  return value;
}

/** `items[index]`, which the author knows to exist. */
export function at<Item>(items: readonly Item[], index: number): Item {
  return items[checked(index, items.length - 1)];
}

/** Adds `item` at the end of `list`, which the author knows to have room. */
export function append<Item, Capacity extends number>(
  list: List<Item, Capacity>,
  item: NoInfer<Item>,
  capacity: NoInfer<Capacity>,
): void {
  if (list.length >= capacity) throw new RangeError(`the list is full at ${capacity} items`);
  list.push(item);
}

/** Removes the item at `index`, which the author knows to exist, and closes the gap. Not for structs. */
export function removeAt<Item>(list: List<Item, number>, index: number): void {
  for (let next = checked(index, list.length - 1) + 1; next < list.length; next++) {
    list[next - 1] = list[next];
  }
  list.pop();
}
