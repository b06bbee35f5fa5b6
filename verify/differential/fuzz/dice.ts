const WARM_UP = 16;

/**
 * Seeded choices, from Chris Doty-Humphrey's SFC generator. Its 128 bits of state keep the streams
 * of a long campaign apart.
 */
export class Dice {
  readonly #state: Int32Array;

  constructor(seed: number, stream: number) {
    this.#state = Int32Array.of(
      seed,
      Math.floor(seed / 2 ** 32) ^ (Math.floor(stream / 2 ** 32) << 21),
      stream,
      1,
    );
    for (let round = 0; round < WARM_UP; round++) this.#fraction();
  }

  /** From 0 to `limit - 1`. */
  below(limit: number): number {
    if (limit <= 2 ** 32) return Math.floor(this.#fraction() * limit);
    const fraction = this.#fraction() + Math.floor(this.#fraction() * 2 ** 21) / 2 ** 53;
    return Math.min(Math.floor(fraction * limit), limit - 1);
  }

  /** Both ends are included. */
  between(min: number, max: number): number {
    return min + this.below(max - min + 1);
  }

  chance(probability: number): boolean {
    return this.#fraction() < probability;
  }

  /** -1, 0 or 1. */
  nudge(): number {
    return this.below(3) - 1;
  }

  pick<Item>(items: readonly Item[]): Item {
    // Indexing here would make V8 convert every array of integers that passes by into a slower kind.
    return items.at(this.below(items.length)) as Item;
  }

  /** 0 to `count - 1`, shuffled. */
  order(count: number): number[] {
    const order: number[] = [];
    for (let index = 0; index < count; index++) {
      const other = this.below(index + 1);
      order.push(other < index ? order[other] : index);
      order[other] = index;
    }
    return order;
  }

  #fraction(): number {
    const state = this.#state;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }
}
