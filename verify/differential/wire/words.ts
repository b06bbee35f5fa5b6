/** A growing run of 32-bit words. */
export class Words {
  array = new Uint32Array(1024);
  length = 0;

  /** Makes room for `total` words in all. */
  reserve(total: number): void {
    if (total <= this.array.length) return;
    const larger = new Uint32Array(Math.max(total, 2 * this.array.length));
    larger.set(this.view());
    this.array = larger;
  }

  push(word: number): void {
    this.reserve(this.length + 1);
    this.array[this.length++] = word;
  }

  append(words: Uint32Array): void {
    this.reserve(this.length + words.length);
    this.array.set(words, this.length);
    this.length += words.length;
  }

  view(start = 0, end: number = this.length): Uint32Array {
    return this.array.subarray(start, end);
  }
}

export function bytesOf(words: Uint32Array): Buffer {
  return Buffer.from(words.buffer, words.byteOffset, words.byteLength);
}

/** Where two runs of the same length first differ, or -1. */
export function firstDifference(one: Uint32Array, other: Uint32Array): number {
  return bytesOf(one).equals(bytesOf(other)) ? -1 : one.findIndex((word, index) => word !== other[index]);
}
