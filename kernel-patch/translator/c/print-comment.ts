import { printable } from "../../../model/basics/safe-text.js";
import type { CComment } from "./ast.js";
import { indentTo, LINE_LIMIT } from "./columns.js";

/** Prose is easier to read in narrower lines than code. */
const PROSE_LIMIT = 80;

/**
 * Text that cannot end the comment, open another or form a trigraph. A backslash may end a line:
 * the next starts with a blank, so joining the two makes no new token.
 */
function harmless(text: string): string {
  return printable(text)
    .replace(/\*(?=\/)|\/(?=\*)/g, "$& ")
    .replace(/\?(?=\?[=/'()!<>-])/g, "? ");
}

function wrap(paragraph: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of paragraph.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function printComment(comment: CComment, column: number): string[] {
  const paragraphs = comment.map(harmless);
  const indent = indentTo(column);
  if (paragraphs.length === 0) return [];
  if (paragraphs.length === 1 && column + `/* ${paragraphs[0]} */`.length <= LINE_LIMIT)
    return [`${indent}/* ${paragraphs[0]} */`];

  const width = Math.max(PROSE_LIMIT - column - " * ".length, PROSE_LIMIT / 2);
  const lines = paragraphs.flatMap((paragraph, index) => [
    ...(index > 0 ? [""] : []),
    ...wrap(paragraph, width),
  ]);
  return [`${indent}/*`, ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`];
}
