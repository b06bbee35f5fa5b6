import { shown } from "../../model/basics/safe-text.js";
import { refuse } from "../../model/basics/value-checks.js";

/** A line of the kernel's record: a word, then `key=value` fields. */
export class RecordLine {
  readonly word: string;
  readonly #fields = new Map<string, string>();
  readonly #read = new Set<string>();

  constructor(line: string) {
    const [word, ...fields] = line.trim().split(" ");
    this.word = word;
    for (const field of fields) {
      const equals = field.indexOf("=");
      if (equals > 0) this.#fields.set(field.slice(0, equals), field.slice(equals + 1));
    }
  }

  has(key: string): boolean {
    return this.#fields.has(key);
  }

  /** The keys that nothing has asked for. */
  get unread(): string[] {
    return [...this.#fields.keys()].filter((key) => !this.#read.has(key));
  }

  #raw(key: string): string {
    this.#read.add(key);
    return this.#fields.get(key) ?? refuse(key, `missing from the ${this.word} line`);
  }

  /** With each `\xNN` as the byte that it stands for. */
  text(key: string): string {
    const bytes = this.#raw(key).replace(/\\x([0-9a-f]{2})/g, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    return Buffer.from(bytes, "latin1").toString("utf8");
  }

  #digits(key: string, text: string): string {
    return /^-?\d{1,20}$/.test(text) ? text : refuse(key, `expected a whole number, found ${shown(text)}`);
  }

  number(key: string): number {
    return Number(this.#digits(key, this.#raw(key)));
  }

  /** For the clock, which outgrows a number after 104 days. */
  bigNumber(key: string): bigint {
    return BigInt(this.#digits(key, this.#raw(key)));
  }

  numbers(key: string): number[] {
    const list = this.#raw(key);
    return list === "" ? [] : list.split(",").map((item) => Number(this.#digits(key, item)));
  }
}
