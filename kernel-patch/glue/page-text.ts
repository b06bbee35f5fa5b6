import { printable } from "../../model/basics/safe-text.js";

const WIDTH = 80;

/** Users' text as an indented paragraph of reStructuredText, in which nothing is markup. */
export function pageParagraph(text: string, indent: string): string {
  const inert = printable(text)
    .replace(/[\\*`|]|_(?![a-z\d])|(?<=:):|(?<=^\w+)[.)](?= )/gi, "\\$&")
    .trim();
  const lines: string[] = [];
  for (const word of inert.split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && `${indent}${lines[last]} ${word}`.length <= WIDTH) lines[last] += ` ${word}`;
    // Punctuation at the start of a line may begin a list, a directive or a title's underline.
    else lines.push(/^[^\p{L}\d\\("']|^(.)\1+$/u.test(word) ? `\\ ${word}` : word);
  }
  return lines.map((line) => `${indent}${line}`).join("\n");
}
