export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** The function whose definition it is in. */
  readonly owner: string;
}

const TOKEN = /\/\*[\s\S]*?\*\/|\/\/.*|^#.*|\w+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/&|^<>=!])=?|\S/gm;
const OPENERS = ["(", "[", "{"];
const CLOSERS = [")", "]", "}"];

export interface Definition {
  readonly owner: string;
  readonly start: number;
  /** Where its parameters begin. */
  readonly offset: number;
  /** From there to its end. */
  readonly text: string;
}

/** It relies on the layout of the generated C. */
export function definitionsOf(source: string): Definition[] {
  return [...source.matchAll(/^[a-z][^;(){}\n]*?(\w+)(\([^;{}]*\)\n\{\n[\s\S]*?^\})/gm)].map(
    ({ 0: whole, 1: owner, 2: text, index }) => ({
      owner,
      start: index,
      offset: index + whole.length - text.length,
      text,
    }),
  );
}

/** The tokens of each function, from its parameters on. */
export function functionTokens(source: string): Token[] {
  return definitionsOf(source).flatMap(({ owner, offset, text }) => {
    return [...text.matchAll(TOKEN)]
      .filter(([token]) => !/^(\/[*/]|#)/.test(token))
      .map(({ 0: token, index }) => ({
        text: token,
        start: offset + index,
        end: offset + index + token.length,
        owner,
      }));
  });
}

/** From `index`, the last token before a stop or a bracket that closes, stepping over whole brackets. */
export function extent(
  tokens: readonly Token[],
  index: number,
  step: 1 | -1,
  stops: readonly string[],
): number {
  const [opening, closing] = step === 1 ? [OPENERS, CLOSERS] : [CLOSERS, OPENERS];
  for (let depth = 0, at = index; ; at += step) {
    const { text } = tokens[at];
    if (depth === 0 && (stops.includes(text) || closing.includes(text))) return at - step;
    if (opening.includes(text)) depth++;
    if (closing.includes(text)) depth--;
  }
}
