/** Controls, line and paragraph separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Users' text as one harmless line for a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

/** Like `printable`, but line breaks and tabs stay. */
export function printableLines(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    "\n\t".includes(character) ? character : escaped(character),
  );
}

/** One line of JSON that is harmless on a terminal too, and parses back to the same value. */
export function jsonLine(value: unknown): string {
  return printable(JSON.stringify(value));
}

/** A value as an error message shows it: short, and never its whole contents. */
export function shown(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return jsonLine(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

/** A word as a POSIX shell reads it back, for commands that users paste. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A sentence, to follow a colon. */
export function asClause(sentence: string): string {
  return sentence.replace(/\.$/, "").replace(/^\p{Lu}(?=\p{Ll}| )/u, (capital) => capital.toLowerCase());
}
