// The host's end of `struct channel` in templates/harness/harness.h. Node cannot map a file, but
// its reads and writes reach the same pages that the harness has mapped.
import { closeSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import type { Words } from "../wire/words.js";

const RING_WORDS = 1 << 19;
const HOST_COUNTERS = 0;
const HARNESS_COUNTERS = 2048;
const REQUEST_RING = 4096;
const REPLY_RING = REQUEST_RING + 4 * RING_WORDS;
/** QEMU wants a power of two. */
export const CHANNEL_BYTES = 8 << 20;

export class Channel {
  readonly descriptor: number;
  readonly #counters = new Uint32Array(4);
  // All four count words, modulo 2^32.
  #requestsWritten = 0;
  #requestsRead = 0;
  #repliesWritten = 0;
  #repliesRead = 0;

  constructor(path: string) {
    this.descriptor = openSync(path, "wx+", 0o600);
    ftruncateSync(this.descriptor, CHANNEL_BYTES);
    this.#publish();
  }

  /** Looks at the harness's counters. False before it is up, and while it is writing them. */
  refresh(): boolean {
    readSync(this.descriptor, this.#counters, 0, 16, HARNESS_COUNTERS);
    const [read, notRead, written, notWritten] = this.#counters;
    if (read !== ~notRead >>> 0 || written !== ~notWritten >>> 0) return false;
    this.#requestsRead = read;
    this.#repliesWritten = written;
    return true;
  }

  /** Changes whenever the harness gets on. */
  get progress(): number {
    return this.#requestsRead + this.#repliesWritten;
  }

  /** Sends as many words as there is room for, and returns how many. */
  send(words: Uint32Array): number {
    const count = Math.min(words.length, RING_WORDS - ((this.#requestsWritten - this.#requestsRead) >>> 0));
    if (count <= 0) return 0;
    this.#transfer(writeSync, words.subarray(0, count), REQUEST_RING, this.#requestsWritten);
    this.#requestsWritten = (this.#requestsWritten + count) >>> 0;
    this.#publish();
    return count;
  }

  /** Appends the words that have come, at most `limit`, and returns how many. */
  receive(into: Words, limit: number = RING_WORDS): number {
    const count = Math.min(limit, RING_WORDS, (this.#repliesWritten - this.#repliesRead) >>> 0);
    if (count === 0) return 0;
    into.reserve(into.length + count);
    this.#transfer(readSync, into.view(into.length, into.length + count), REPLY_RING, this.#repliesRead);
    into.length += count;
    this.#repliesRead = (this.#repliesRead + count) >>> 0;
    this.#publish();
    return count;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  #transfer(
    move: (
      descriptor: number,
      words: Uint32Array,
      offset: number,
      length: number,
      position: number,
    ) => number,
    words: Uint32Array,
    ring: number,
    position: number,
  ): void {
    for (let done = 0; done < words.byteLength; ) {
      const start = (4 * position + done) % (4 * RING_WORDS);
      const length = Math.min(words.byteLength - done, 4 * RING_WORDS - start);
      done += move(this.descriptor, words, done, length, ring + start);
    }
  }

  #publish(): void {
    this.#counters.set([
      this.#requestsWritten,
      ~this.#requestsWritten,
      this.#repliesRead,
      ~this.#repliesRead,
    ]);
    writeSync(this.descriptor, this.#counters, 0, 16, HOST_COUNTERS);
  }
}
