// What a model's TypeScript calls where its C has a check or draws on the budget. The translator puts the
// calls in, and its backend/watch.ts writes the twin of this in C.
import { ModelFailure } from "../basics/errors.js";
import { removeAt } from "../core/subset.js";

type Toll = () => void;
type Callback<Result> = (...args: unknown[]) => Result;

export class Watch {
  budget = 0;
  spent = 0;
  /** The loop that last tested the budget. */
  lastLoop: string | undefined;
  /** The places that added these structs to a list, in this call. */
  readonly #origins = new Map<unknown, string>();
  #lastAdded: unknown;

  begin(budget: number): void {
    this.budget = budget;
    this.spent = 0;
    if (this.#origins.size > 0) this.#origins.clear();
  }

  originOf(item: object): string | undefined {
    return this.#origins.get(item);
  }

  charge(price: number): void {
    this.spent += price;
  }

  /** A loop inside others may overdraw, by its depth, so that the blame falls on the one that does not end. */
  spend(price: number, depth: number, place: string): void {
    this.spent += price;
    this.lastLoop = place;
    if (this.spent > this.budget && this.spent > this.budget + depth * Math.floor(this.budget / 8))
      throw new ModelFailure(place, `it used up its budget of ${this.budget} rounds, and may never end`);
  }

  checked(value: number, max: number, place: string): number {
    if (!(value >= 0 && value <= max)) throw new ModelFailure(place, `${value} is outside 0 to ${max}`);
    return value;
  }

  item<Item>(items: readonly Item[], index: number, place: string): Item {
    if (!(index >= 0 && index < items.length))
      throw new ModelFailure(place, `there is no item ${index} among ${items.length}`);
    return items[index];
  }

  present<Pointer>(pointer: Pointer, place: string): Pointer {
    if (pointer === null || pointer === undefined) throw new ModelFailure(place, `a struct is ${pointer}`);
    return pointer;
  }

  append<Item>(list: Item[], item: Item, capacity: number, place: string): void {
    if (list.length >= capacity) throw new ModelFailure(place, `the list is full at ${capacity} items`);
    list.push(item);
    if (typeof item === "object") this.#origins.set(item, place);
    this.#lastAdded = item;
  }

  /** What a helper has just added counts as added where it was called. */
  credit(_call: unknown, place: string): void {
    this.#origins.set(this.#lastAdded, place);
  }

  remove(list: unknown[], index: number, place: string): void {
    this.item(list, index, place);
    removeAt(list, index);
  }

  /** For flatMap, whose result has a capacity. */
  joining(callback: Callback<readonly unknown[]>, capacity: number, place: string): typeof callback {
    let length = 0;
    return (...args) => {
      const items = callback(...args);
      length += items.length;
      if (length > capacity) throw new ModelFailure(place, `the list is full at ${capacity} items`);
      return items;
    };
  }

  callback<Result>(callback: Callback<Result>, toll: Toll): typeof callback {
    return (one, two, three) => {
      toll();
      return callback(one, two, three);
    };
  }

  array<Items extends readonly unknown[]>(items: Items, toll: Toll): Items {
    for (let left = items.length; left > 0; left--) toll();
    return items;
  }

  span<Items extends readonly unknown[]>(items: Items, price: number): Items {
    this.spent += price * items.length;
    return items;
  }

  arrays(callback: Callback<readonly unknown[]>, toll: Toll): typeof callback {
    return (...args) => this.array(callback(...args), toll);
  }

  search(wanted: unknown, toll: Toll): Callback<boolean> {
    return this.callback((item) => item === wanted, toll);
  }

  /** JavaScript leaves its algorithm open. This is the C's, so the comparator is called alike on both sides. */
  sort<Item>(items: Item[], compare: (one: Item, other: Item) => number): Item[] {
    for (let width = 1; width < items.length; width *= 2) {
      for (let start = 0; start + width < items.length; start += 2 * width) {
        const end = Math.min(start + 2 * width, items.length);
        const spare = items.slice(start, start + width);
        for (let left = 0, right = start + width, out = start; left < width; out++)
          items[out] = right < end && compare(items[right], spare[left]) < 0 ? items[right++] : spare[left++];
      }
    }
    return items;
  }
}
