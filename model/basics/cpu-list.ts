import type { CpuSet } from "../core/policy.js";
import { LAST_CPU, MAX_CPU_WORDS } from "../core/policy.js";
import { shown } from "./safe-text.js";
import { refuse } from "./value-checks.js";

export interface CpuList {
  /** Ascending, each once. */
  readonly cpus: readonly number[];
  readonly set: CpuSet;
}

/** A trace repeats a few lists endlessly. The bounds keep memory flat when it does not. */
const KEPT_LISTS = 4096;
const KEPT_CHARACTERS = 4_000_000;
const known = new Map<string, CpuList>();
let knownCharacters = 0;

/** Every CPU, named one by one, takes 39,849. */
const MAX_LIST_CHARACTERS = 65_536;
const scratch = new Uint32Array(MAX_CPU_WORDS);

/** Ascending. */
export function cpusIn(set: CpuSet): number[] {
  const cpus: number[] = [];
  for (const [index, word] of set.entries()) {
    for (let rest = word; rest !== 0; rest &= rest - 1) cpus.push(index * 32 + 31 - Math.clz32(rest & -rest));
  }
  return cpus;
}

class ParsedList implements CpuList {
  #cpus: number[] | undefined;

  constructor(readonly set: CpuSet) {}

  // On demand, since an affinity is only ever used as a set.
  get cpus(): readonly number[] {
    this.#cpus ??= cpusIn(this.set);
    return this.#cpus;
  }
}

/** Whole words are filled natively, so a long list of wide ranges takes no longer than its text. */
function addRange(first: number, last: number): void {
  const [firstWord, lastWord] = [first >>> 5, last >>> 5];
  const [fromFirst, upToLast] = [-1 << (first & 31), -1 >>> (31 - (last & 31))];
  if (firstWord === lastWord) {
    scratch[firstWord] |= fromFirst & upToLast;
    return;
  }
  scratch[firstWord] |= fromFirst;
  scratch[lastWord] |= upToLast;
  scratch.fill(0xffffffff, firstWord + 1, lastWord);
}

function parseSet(text: string, field: string): CpuSet {
  const trimmed = text.trim();
  if (trimmed === "") refuse(field, "the CPU list is empty");
  if (trimmed.length > MAX_LIST_CHARACTERS)
    refuse(field, `the CPU list is longer than ${MAX_LIST_CHARACTERS} characters`);
  scratch.fill(0);
  let highest = 0;
  const range = /(\d+)(?:-(\d+))?(?:,(?!$)|$)/y;
  while (range.lastIndex < trimmed.length) {
    const match = range.exec(trimmed);
    if (match === null) refuse(field, `expected a CPU list such as 0-3,8, found ${shown(text)}`);
    const first = Number(match[1]);
    const last = Number(match[2] ?? match[1]);
    if (Math.max(first, last) > LAST_CPU) refuse(field, `CPU ${Math.max(first, last)} is above ${LAST_CPU}`);
    if (first > last) refuse(field, `the range ${first}-${last} runs backwards`);
    addRange(first, last);
    highest = Math.max(highest, last);
  }
  const words: number[] = [];
  for (let word = 0; word <= highest >>> 5; word++) words.push(scratch[word]);
  return words;
}

/** Reads a kernel CPU list such as `0-3,8`. An error names `field`. */
export function parseCpuList(text: string, field = "cpus"): CpuList {
  let parsed = known.get(text);
  if (parsed === undefined) {
    parsed = new ParsedList(parseSet(text, field));
    // Counts the CPUs that the list may expand to, as well as its text.
    knownCharacters += text.length + parsed.set.length * 32;
    if (known.size >= KEPT_LISTS || knownCharacters > KEPT_CHARACTERS) {
      known.clear();
      knownCharacters = 0;
    }
    known.set(text, parsed);
  }
  return parsed;
}

/** The runs of consecutive numbers among these, in order. */
export function rangesOf(numbers: Iterable<number>): [first: number, last: number][] {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const ranges: [number, number][] = [];
  for (let index = 0; index < sorted.length; index++) {
    const first = sorted[index];
    while (sorted[index + 1] === sorted[index] + 1) index++;
    ranges.push([first, sorted[index]]);
  }
  return ranges;
}

export function formatCpuList(cpus: Iterable<number>): string {
  return rangesOf(cpus)
    .map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`))
    .join(",");
}
