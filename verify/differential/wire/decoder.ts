// Only a divergence is ever decoded: replies that agree are compared as words.
import type { Member, Shape } from "./shapes.js";

export interface Decoded {
  readonly value: Record<string, unknown>;
  /** How many words it took. */
  readonly length: number;
}

/** Reads the members from the start of `words`. Nothing, if the words end too soon. */
export function decode(members: readonly Member[], words: Uint32Array): Decoded | undefined {
  let at = 0;
  const record = (fields: readonly Member[]): Record<string, unknown> =>
    Object.fromEntries(fields.map(({ name, shape }) => [name, read(shape)]));

  function read(shape: Shape): unknown {
    if (shape.kind === "record") return record(shape.members);
    const word = words[at++] ?? 0;
    switch (shape.kind) {
      // A broken core can leave anything in a boolean or an enum.
      case "boolean":
        return word > 1 ? word : word === 1;
      case "enum":
        return shape.values[word] ?? word;
      case "integer": {
        const top = shape.wide ? words[at++] : word;
        const signedTop = shape.signed ? top | 0 : top;
        return shape.wide ? signedTop * 2 ** 32 + word : signedTop;
      }
      default: {
        // A count above the capacity comes with no items.
        if (word > shape.max) return `${word} items, in an array of ${shape.max}`;
        const items: unknown[] = [];
        while (items.length < word && at <= words.length) items.push(read(shape.item));
        return items;
      }
    }
  }

  const value = record(members);
  return at <= words.length ? { value, length: at } : undefined;
}
