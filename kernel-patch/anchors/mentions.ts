// Finds the code that uses MLB by its syntax, for lines that no checksum knows: a hook that was edited, or
// a user's own. Taking out a whole construct leaves a file that still parses.
import type { SourceFile } from "./source-file.js";

/** The indexes of its lines, in order. */
export type Construct = readonly number[];

const IN_CODE = /sched[_-]mlb|"mlb\w*\.h"|\bmlb\w*\.o\b/i;
const IN_COMMENT = /sched[_-]mlb|\bmlb\w*\.[cho]\b/i;

/** The directives of C and of make. */
const IF = /^\s*(#\s*if|ifn?(def|eq)\b)/;
const ELSE = /^(\s*#\s*else|else)\s*$/;
const ENDIF = /^\s*(#\s*)?endif\b/;

export function lineRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** All of it but the branch that is compiled without MLB. */
function conditional(lines: readonly string[], first: number, isC: boolean): Construct {
  let [depth, otherwise] = [0, -1];
  for (let at = first; at < lines.length; at++) {
    if (IF.test(lines[at])) depth++;
    else if (depth === 1 && ELSE.test(lines[at]) && lines[at].includes("#") === isC) otherwise = at;
    else if (ENDIF.test(lines[at]) && --depth === 0) {
      if (/ifn|!/.test(lines[first])) return [first, ...lineRange(otherwise < 0 ? at : otherwise, at)];
      return otherwise < 0 ? lineRange(first, at) : [...lineRange(first, otherwise), at];
    }
  }
  return [first];
}

/** Such a line was meant as part of the body, braces or not: a bare "return 0;" must not stay behind. */
function isIndentedUnderIf(head: string, line: string): boolean {
  const indent = /^(\s*)if\b/.exec(head)?.[1];
  return indent !== undefined && line.startsWith(`${indent}\t`);
}

function statement(lines: readonly string[], line: number): Construct {
  let first = line;
  while (first > 0 && !/^\s*(#|$)|[;{}:]\s*$/.test(lines[first - 1])) first--;
  let depth = 0;
  for (let at = first; at < lines.length; at++) {
    depth += (lines[at].match(/[({]/g)?.length ?? 0) - (lines[at].match(/[)}]/g)?.length ?? 0);
    if (depth < 0) break;
    const next = lines[at + 1] ?? "";
    const goesOn = /^\s*else\b/.test(next) || isIndentedUnderIf(lines[first], next);
    const isEnd = /[;}]\s*$/.test(lines[at]) && !goesOn;
    if (at >= line && depth === 0 && isEnd) return lineRange(first, at);
  }
  return [line];
}

function kconfigEntry(lines: readonly string[], first: number): Construct {
  let last = first;
  for (let at = first + 1; at < lines.length && !/^\S/.test(lines[at]); at++) if (lines[at].trim()) last = at;
  return lineRange(first, last);
}

function continuedLine(lines: readonly string[], line: number): Construct {
  let [first, last] = [line, line];
  while (lines[first - 1]?.endsWith("\\")) first--;
  while (lines[last].endsWith("\\") && last + 1 < lines.length) last++;
  return lineRange(first, last);
}

/** A condition that holds nothing else goes with it. */
function withItsCondition(lines: readonly string[], construct: Construct): Construct {
  const [above, below] = [construct[0] - 1, Math.max(...construct) + 1];
  return IF.test(lines[above] ?? "") && ENDIF.test(lines[below] ?? "") ? lineRange(above, below) : construct;
}

function codeLines(file: SourceFile): string[] {
  return (file.isC ? file.code : file.code.replace(/^[ \t]*#.*/gm, "")).split("\n");
}

export function codeUsingMlb(file: SourceFile): Construct[] {
  const lines = codeLines(file);
  return lines.flatMap((line, at) => {
    if (!IN_CODE.test(line)) return [];
    if (IF.test(line)) return [conditional(lines, at, file.isC)];
    if (/^(menu)?config\s/.test(line)) return [kconfigEntry(file.text.split("\n"), at)];
    const isStatement = file.isC && !/^\s*#/.test(line);
    return [withItsCondition(lines, isStatement ? statement(lines, at) : continuedLine(lines, at))];
  });
}

/** Comments that have their lines to themselves and name MLB's code, as a hook that is commented out does. */
export function commentsOnMlb(file: SourceFile): Construct[] {
  const pattern = file.isC
    ? /^[ \t]*\/\*(?:(?!\*\/)[\s\S])*\*\/[ \t]*$|^[ \t]*\/\/.*(?:\n[ \t]*\/\/.*)*/gm
    : /^[ \t]*#.*(?:\n[ \t]*#.*)*/gm;
  return [...file.text.matchAll(pattern)]
    .filter(([comment]) => IN_COMMENT.test(comment))
    .map(({ 0: comment, index }) =>
      lineRange(file.lineOf(index) - 1, file.lineOf(index + comment.length) - 1),
    );
}
