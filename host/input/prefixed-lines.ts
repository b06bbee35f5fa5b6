// Reads a program's output from a log. A thread's name or another program's words may look like a
// prefix, and a prefix may look like nothing known, so the lines that are surely the program's decide.
import { readLines } from "./lines.js";
import { type Cut, cutsOf, patternOf } from "./prefix-parts.js";

/** Where the program's own text begins, in a line that no other would print. */
export interface Landmark {
  readonly at: number;
  readonly kind: "heading" | "row";
}

export type FindLandmark = (text: string) => Landmark | undefined;

export interface PrefixedLine {
  /** From 1. */
  readonly line: number;
  /** The rank, host or container that the prefix names. Empty when there is none. */
  readonly source: string;
  readonly text: string;
  /** With its prefix. */
  readonly whole: string;
}

/** Lines are judged this many at a time, however a pipe cuts them up. */
const LOOKAHEAD_LINES = 4096;
const MAX_WAITING_LENGTH = 16 * 1024 * 1024;
const MAX_PREFIX_LENGTH = 400;
const MAX_LEARNED = 256;
const HEAD_LENGTH = 1400;
/** Colours, the erasure that goes with them, and Buildkite's hidden time. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are terminal codes
const COLOUR = /\x1b(?:\[[\d;:]{0,40}[mK]|\(B|_bk;t=\d{1,20}\x07)|^\ufeff/g;

const LINE_NUMBER = /^(?: {1,5}\d{1,5}\t|\d{1,9}:(?! ?:)|\[ *\d{1,9}\] )/;

/** As from cat -n or grep -n. Ranks begin at 0, and come again. */
function areNumbered(lines: readonly string[]): boolean {
  const numbers = lines.map((text) => Number(LINE_NUMBER.exec(text)?.[0].replace(/\D/g, "")));
  return numbers.length > 1 && numbers.every((number, at) => number > (numbers[at - 1] ?? 0));
}

class Prefixes {
  readonly #sources = { heading: new Set<string>(), row: new Set<string>() };
  readonly #learned: RegExp[] = [];
  #nextLine = 1;
  #isNumbered: boolean | undefined;

  constructor(readonly findLandmark: FindLandmark) {}

  split(lines: readonly string[]): PrefixedLine[] {
    const plain = lines.map((text) => text.replace(COLOUR, ""));
    this.#isNumbered ??= areNumbered(plain);
    const wholes = this.#isNumbered ? plain.map((text) => text.replace(/^[[ ]*\d+(?:[:\t]|\] )/, "")) : plain;
    const heads = wholes.map((text) => text.slice(0, HEAD_LENGTH));
    let cutsByLine = heads.map((head) => cutsOf(head, this.#learned));
    if (this.#learn(this.#study(heads, cutsByLine))) {
      cutsByLine = heads.map((head) => cutsOf(head, this.#learned));
      this.#study(heads, cutsByLine);
    }
    return wholes.map((whole, index) => {
      const { at, source } = this.#choose(cutsByLine[index]);
      return { line: this.#nextLine++, source, text: whole.slice(at), whole };
    });
  }

  /** Notes the sources that have landmarks. Gives what else stands before those of any other source. */
  #study(heads: readonly string[], cutsByLine: readonly (readonly Cut[])[]): string[] {
    const { heading, row } = this.#sources;
    const unknown: [readonly Cut[], string][] = [];
    for (const [index, cuts] of cutsByLine.entries()) {
      const { at, source } = cuts[cuts.length - 1];
      if (row.has(source)) continue;
      const rest = heads[index].slice(at);
      const landmark = this.findLandmark(rest);
      if (landmark === undefined) continue;
      const before = rest.slice(0, landmark.at).trim();
      if (before === "") this.#sources[landmark.kind].add(source);
      else if (before.length <= MAX_PREFIX_LENGTH) unknown.push([cuts, before]);
    }
    return unknown
      .filter(([cuts]) => !cuts.some(({ source }) => heading.has(source) || row.has(source)))
      .map(([, before]) => before);
  }

  /** The shortest first: a longer one is the same with a program's words after it. */
  #learn(prefixes: string[]): boolean {
    const count = this.#learned.length;
    for (const prefix of prefixes.sort((a, b) => a.length - b.length)) {
      if (this.#learned.length >= MAX_LEARNED) break;
      const isCovered = this.#learned.some((pattern) => {
        pattern.lastIndex = 0;
        return pattern.test(prefix);
      });
      if (!isCovered) this.#learned.push(patternOf(prefix));
    }
    return this.#learned.length > count;
  }

  /** Where "0:" has rows, the "tmux:" of "0: tmux: server" is no prefix, unless it has a heading. */
  #choose(cuts: readonly Cut[]): Cut {
    if (cuts.length === 1) return cuts[0];
    const { heading, row } = this.#sources;
    const headed = cuts.map(({ source }) => heading.has(source)).lastIndexOf(true);
    const withRows = cuts.find(({ source }, at) => at >= headed && row.has(source));
    return withRows ?? cuts[headed] ?? cuts[cuts.length - 1];
  }
}

/** Streams a text file as `readLines` does, with each line parted from its prefix and its colours. */
export async function* readPrefixedLines(
  path: string,
  findLandmark: FindLandmark,
): AsyncGenerator<PrefixedLine[]> {
  const prefixes = new Prefixes(findLandmark);
  let waiting: string[] = [];
  let waitingLength = 0;
  for await (const { lines } of readLines(path)) {
    for (const text of lines) {
      waitingLength += text.length;
      if (waiting.push(text) < LOOKAHEAD_LINES && waitingLength < MAX_WAITING_LENGTH) continue;
      yield prefixes.split(waiting);
      [waiting, waitingLength] = [[], 0];
    }
  }
  yield prefixes.split(waiting);
}
