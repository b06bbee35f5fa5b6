// Users' text as paragraphs in which nothing is markup: for the kernel's page, for a mail and for Kconfig's help.
import { printable } from "../../model/basics/safe-text.js";

const PAGE_WIDTH = 80;
const MAIL_WIDTH = 72;
/** In characters of up to four bytes, well within the 998 bytes of a mail's line. */
const LONGEST_WORD = /\S{1,200}/gu;

/** `opening` gives a word as it is written at the start of a line. */
function wrap(text: string, width: number, opening: (word: string) => string = (word) => word): string[] {
  const lines: string[] = [];
  for (const word of text.match(LONGEST_WORD) ?? []) {
    const last = lines.length - 1;
    if (last >= 0 && `${lines[last]} ${word}`.length <= width) lines[last] += ` ${word}`;
    else lines.push(opening(word));
  }
  return lines;
}

function indented(lines: readonly string[], indent: string): string {
  return lines.map((line) => `${indent}${line}`).join("\n");
}

/** In reStructuredText. */
export function pageParagraph(text: string, indent = ""): string {
  const inert = printable(text).replace(/[\\*`|]|_(?![a-z\d])|(?<=:):|(?<=^\w+)[.)](?= )/gi, "\\$&");
  // Punctuation at the start of a line may begin a list, a directive or a title's underline.
  const opening = (word: string): string => (/^[^\p{L}\d\\("']|^(.)\1+$/u.test(word) ? `\\ ${word}` : word);
  return indented(wrap(inert, PAGE_WIDTH - indent.length, opening), indent);
}

/** What git am, a rebase or patch would take for the start of a mail, a comment or a diff. */
const MEANINGFUL = /^(?:[^\p{L}\d("']|(?:From|diff)$|Index:|Prereq:|\d+(?:,\d+)?[acdi])/u;

export function mailParagraph(text: string): string {
  return wrap(printable(text), MAIL_WIDTH, (word) => (MEANINGFUL.test(word) ? `> ${word}` : word)).join("\n");
}

const MOST_HELP_LINES = 12;

/** Kconfig reads nothing in a help text, so long as every line has its indent. */
export function helpParagraph(text: string): string {
  const lines = wrap(printable(text), MAIL_WIDTH - 2);
  return indented(
    lines.length > MOST_HELP_LINES ? [...lines.slice(0, MOST_HELP_LINES), "..."] : lines,
    "\t  ",
  );
}
