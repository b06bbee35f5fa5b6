import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";

/** The largest interval, with its decision, has about 700,000. */
export const MAX_JSON_VALUES = 2 ** 20;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  ...'"\\,:[]{}',
].map((character) => character.charCodeAt(0));

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at;
}

/**
 * Refuses JSON that holds too many values, before it is parsed: each "[" or "{}," of the text can
 * become a hundred bytes of memory. The error names the top-level field. Short text costs nothing.
 */
export function checkJsonSize(text: string): void {
  if (text.length <= MAX_JSON_VALUES) return;
  let [values, depth, stringStart, stringEnd] = [0, 0, 0, 0];
  let field = "";
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      stringStart = at + 1;
      at = stringEnd = endOfString(text, at);
    } else if (code === COLON) {
      if (depth === 1) field = text.slice(stringStart, Math.min(stringEnd, stringStart + 40));
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth--;
    } else if (code === COMMA || code === OPEN_LIST || code === OPEN_OBJECT) {
      if (code !== COMMA) depth++;
      if (++values > MAX_JSON_VALUES)
        throw new InputError(
          `${field && `${printable(field)}: `}holds more than ${MAX_JSON_VALUES} JSON values`,
        );
    }
  }
}
