import { InputError } from "../../model/basics/errors.js";

/** From `start` up to, not including, `end`. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

const C_COMMENTS_AND_LITERALS = /\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

/** Blanks C's comments and keeps every offset. Literals are matched so that a `/*` in one opens nothing. */
export function withoutComments(text: string): string {
  return text.replace(C_COMMENTS_AND_LITERALS, (found) =>
    found.startsWith("/") ? found.replace(/[^\n]/g, " ") : found,
  );
}

/** A file that a hook goes into. */
export class SourceFile {
  /** The text to search: in C, nothing in a comment is an anchor. */
  readonly code: string;

  constructor(
    readonly name: string,
    readonly text: string,
  ) {
    if (/^[^\n]*\r\n/.test(text)) {
      throw new InputError(`${name}:1: lines end in CRLF; check the tree out with core.autocrlf=false`);
    }
    this.code = this.isC ? withoutComments(text) : text;
  }

  get isC(): boolean {
    return /\.[ch]$/.test(this.name);
  }

  get whole(): Extent {
    return { start: 0, end: this.text.length };
  }

  lineOf(offset: number): number {
    return this.text.slice(0, offset).split("\n").length;
  }

  /** The one match of a global pattern. None or several is an error that says `what` was looked for. */
  findOnce(pattern: RegExp, what: string, within: Extent = this.whole): Extent {
    const found = [...this.code.slice(within.start, within.end).matchAll(pattern)].map((match) => ({
      start: within.start + match.index,
      end: within.start + match.index + match[0].length,
    }));
    if (found.length === 1) return found[0];
    if (found.length === 0) {
      const place = within.start === 0 ? this.name : `${this.name}:${this.lineOf(within.start)}`;
      throw new InputError(`${place}: missing anchor: cannot find ${what}`);
    }
    const lines = found.map(({ start }) => this.lineOf(start));
    throw new InputError(
      `${this.name}:${lines[1]}: ambiguous anchor: found ${what} ${found.length} times, on lines ${lines.join(", ")}`,
    );
  }
}
