import { decode } from "./decoder.js";
import { compileEncoder, type Encoder } from "./encoder.js";
import type { CallShape } from "./shapes.js";
import type { Words } from "./words.js";

export interface Reply {
  /** With a failure, nothing else is sent. */
  readonly failedAt?: string;
  readonly spent?: number;
  readonly value: Record<string, unknown>;
}

/** The words of one entry point's calls. With a watch, the low 32 bits of what they spend are compared too. */
export class Codec {
  readonly #request: Encoder;
  readonly #reply: Encoder;

  constructor(
    readonly shape: CallShape,
    private readonly watch?: { readonly spent: number },
  ) {
    this.#request = compileEncoder(shape.request, shape.number);
    this.#reply = compileEncoder(shape.reply);
  }

  request(into: Words, args: object, budget: number): void {
    this.#request(into, args);
    into.push(budget);
    into.push(Math.floor(budget / 2 ** 32));
    into.push(this.watch ? 0xffffffff : 0);
  }

  /** The place of a failure is its letters and a zero, so none is a zero. */
  reply(into: Words, results: object): void {
    into.push(0);
    into.push(this.watch?.spent ?? 0);
    this.#reply(into, results);
  }

  failure(into: Words, place: string): void {
    into.append(Uint32Array.from([...Buffer.from(place), 0]));
  }

  /** Nothing, if the words end too soon. */
  readReply(words: Uint32Array): Reply | undefined {
    const end = words.indexOf(0);
    if (end > 0) return { failedAt: Buffer.from(words.subarray(0, end)).toString(), value: {} };
    const decoded = end === 0 && words.length > 1 ? decode(this.shape.reply, words.subarray(2)) : undefined;
    return decoded && { spent: words[1], value: decoded.value };
  }
}
