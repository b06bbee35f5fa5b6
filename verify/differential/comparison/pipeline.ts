// The model runs a few batches ahead while the C works. A batch holds words, not objects, so memory
// stays flat and agreement is one memcmp.
import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Death, Harness } from "../backends/harness.js";
import type { Codec, Reply } from "../wire/codec.js";
import { firstDifference, Words } from "../wire/words.js";

const BATCH_WORDS = 96 * 1024;
const WORDS_AHEAD = 5 * BATCH_WORDS;
/** Answered requests that are kept, as the history of a divergence. */
const WORDS_BEHIND = 3 * BATCH_WORDS;

export interface Call {
  readonly requestEnd: number;
  readonly replyEnd: number;
}

export class Batch<Entry extends Call> {
  readonly requests = new Words();
  /** As the model has them. */
  readonly replies = new Words();
  calls: Entry[] = [];
  /** How long the C may spend on any one of the calls. */
  limitMs = 0;
  sent = 0;
  matched = 0;
  confirmed = 0;

  get isFull(): boolean {
    return this.requests.length >= BATCH_WORDS;
  }

  clear(): this {
    this.requests.length = this.replies.length = this.limitMs = this.sent = this.matched = this.confirmed = 0;
    this.calls = [];
    return this;
  }
}

const spareBatches = new WeakMap<Harness, Batch<Call>[]>();

function wordsIn(batches: readonly Batch<Call>[]): number {
  return batches.reduce((sum, { requests }) => sum + requests.length, 0);
}

/** The first call that the C did not answer as the model did. */
export interface Disagreement<Entry> {
  readonly call: Entry;
  readonly expected: Reply;
  readonly answer: ({ readonly kind: "reply" } & Reply) | Death;
}

export class Pipeline<Entry extends Call> {
  /** The one being filled. */
  batch: Batch<Entry>;
  readonly #ahead: Batch<Entry>[] = [];
  readonly #behind: Batch<Entry>[] = [];
  readonly #spare: Batch<Entry>[];
  readonly #received = new Words();

  constructor(
    private readonly harness: Harness,
    private readonly codec: Codec,
    private readonly hangMs: number,
    private readonly onConfirmed: (call: Entry) => void,
  ) {
    this.#spare = (spareBatches.get(harness) ?? []) as Batch<Entry>[];
    spareBatches.set(harness, this.#spare);
    this.batch = this.#spare.pop()?.clear() ?? new Batch();
  }

  /** Sends the batch, and waits while the C is far behind. */
  submit(): Promise<Disagreement<Entry> | undefined> {
    return this.#flush(WORDS_AHEAD);
  }

  /** Sends the batch, and waits for every answer. */
  drain(): Promise<Disagreement<Entry> | undefined> {
    return this.#flush(0);
  }

  /** Leaves its memory to the harness's next pipeline. */
  close(): void {
    this.#spare.push(this.batch, ...this.#behind.splice(0));
  }

  /** The calls still at hand, oldest first, with their requests. */
  history(): { call: Entry; request: Uint32Array }[] {
    return [...this.#behind, ...this.#ahead].flatMap(({ calls, requests }) =>
      calls.map((call, index) => ({
        call,
        request: requests.view(calls[index - 1]?.requestEnd, call.requestEnd),
      })),
    );
  }

  async #flush(mayStayAhead: number): Promise<Disagreement<Entry> | undefined> {
    if (this.batch.calls.length > 0) {
      this.#ahead.push(this.batch);
      this.batch = this.#spare.pop()?.clear() ?? new Batch();
    }
    await yieldToEvents();
    this.harness.resetWatch();
    for (;;) {
      this.#send();
      if (!this.#compare()) return this.#disagreement(await this.#wholeReply());
      if (wordsIn(this.#ahead) <= mayStayAhead) return undefined;
      const death = await this.harness.wait(this.hangMs + this.#ahead[0].limitMs);
      if (death !== undefined) return this.#disagreement(death);
    }
  }

  #send(): void {
    this.harness.channel.refresh();
    for (const batch of this.#ahead) {
      batch.sent += this.harness.channel.send(batch.requests.view(batch.sent));
      if (batch.sent < batch.requests.length) return;
    }
  }

  /** Takes in the replies that have come. If one differs, it leaves that one's start in `#received`. */
  #compare(): boolean {
    const received = this.#received;
    while (this.#ahead.length > 0) {
      const batch = this.#ahead[0];
      const { calls, replies, matched } = batch;
      received.length = 0;
      if (this.harness.channel.receive(received, replies.length - matched) === 0) return true;
      const difference = firstDifference(received.view(), replies.view(matched, matched + received.length));
      batch.matched += difference < 0 ? received.length : difference;
      while (batch.confirmed < calls.length && calls[batch.confirmed].replyEnd <= batch.matched)
        this.onConfirmed(calls[batch.confirmed++]);
      if (difference >= 0) {
        const rest = received.view(difference).slice();
        received.length = 0;
        received.append(replies.view(calls[batch.confirmed - 1]?.replyEnd, batch.matched));
        received.append(rest);
        return false;
      }
      if (batch.confirmed === calls.length) this.#retire();
    }
    return true;
  }

  #retire(): void {
    this.#behind.push(...this.#ahead.splice(0, 1));
    while (wordsIn(this.#behind) > WORDS_BEHIND) this.#spare.push(...this.#behind.splice(0, 1));
  }

  async #wholeReply(): Promise<Disagreement<Entry>["answer"]> {
    for (;;) {
      const reply = this.codec.readReply(this.#received.view());
      if (reply !== undefined) return { kind: "reply", ...reply };
      while (this.harness.channel.receive(this.#received) === 0) {
        const death = await this.harness.wait(this.hangMs);
        if (death !== undefined) return death;
      }
    }
  }

  #disagreement(answer: Disagreement<Entry>["answer"]): Disagreement<Entry> {
    const { calls, confirmed, replies } = this.#ahead[0];
    const expected = this.codec.readReply(replies.view(calls[confirmed - 1]?.replyEnd)) ?? { value: {} };
    return { call: calls[confirmed], expected, answer };
  }
}
