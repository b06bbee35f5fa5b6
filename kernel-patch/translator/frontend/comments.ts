import { ts } from "ts-morph";
import type { Comment } from "../ir.js";

const BLANK_LINE = /\n[ \t\r]*\n/;
const TOOL_DIRECTIVE = /^(biome-ignore|eslint-|prettier-ignore|SPDX-License-Identifier)/;

function paragraphsOf(text: string, ranges: readonly ts.CommentRange[]): Comment {
  const lines = ranges.flatMap(({ pos, end, kind }, index) => {
    const apart = index > 0 && BLANK_LINE.test(text.slice(ranges[index - 1].end, pos));
    const body =
      kind === ts.SyntaxKind.SingleLineCommentTrivia
        ? text.slice(pos, end).replace(/^\/+/, "")
        : text.slice(pos + 2, end - 2).replace(/^[ \t]*\*+/gm, "");
    return [...(apart ? [""] : []), ...body.split("\n").map((line) => line.trim())];
  });
  return lines
    .filter((line) => !TOOL_DIRECTIVE.test(line))
    .join("\n")
    .split(/\n{2,}|\n(?=[-@] ?\w|\d+\. )/)
    .map((paragraph) => paragraph.replace(/\s+/g, " ").trim())
    .filter((paragraph) => paragraph !== "");
}

function leadingRanges(node: ts.Node): readonly ts.CommentRange[] {
  const { text } = node.getSourceFile();
  // To TypeScript, what stands between `{` and a member on the same line trails the brace.
  const isFirstMember = (ts.isPropertySignature(node) || ts.isEnumMember(node)) && text[node.pos - 1] === "{";
  const isOnBraceLine = isFirstMember && !text.slice(node.pos, node.getStart()).includes("\n");
  return (isOnBraceLine ? ts.getTrailingCommentRanges : ts.getLeadingCommentRanges)(text, node.pos) ?? [];
}

/** The comments at the head of a file that are about the file, and not about its first declaration. */
function prefaceRanges(file: ts.SourceFile): readonly ts.CommentRange[] {
  const ranges = leadingRanges(file);
  const first = file.statements.at(0);
  if (!first || ts.isImportDeclaration(first) || ts.isExportDeclaration(first)) return ranges;
  return ranges.filter(({ end }) => BLANK_LINE.test(file.text.slice(end, first.getStart())));
}

export function prefaceOf(file: ts.SourceFile): Comment {
  return paragraphsOf(file.text, prefaceRanges(file));
}

/** The comments above a node. An alias hands its own on to fields, so it takes none that stands apart. */
export function commentAbove(node: ts.Node): Comment {
  const file = node.getSourceFile();
  const ranges = leadingRanges(node).slice(node.pos === 0 ? prefaceRanges(file).length : 0);
  const isAttached = ({ end }: ts.CommentRange): boolean =>
    !BLANK_LINE.test(file.text.slice(end, node.getStart()));
  return paragraphsOf(file.text, ts.isTypeAliasDeclaration(node) ? ranges.filter(isAttached) : ranges);
}

/** The comments that follow a position on its line. */
export function commentAfter(file: ts.SourceFile, position: number): Comment {
  return paragraphsOf(file.text, ts.getTrailingCommentRanges(file.text, position) ?? []);
}

/** The comments above a node, then those at the end of its last line unless they are its parent's. */
export function commentOf(node: ts.Node): Comment {
  const file = node.getSourceFile();
  const end = file.text[node.end] === "," ? node.end + 1 : node.end;
  const isParents =
    end === node.parent.end && !ts.isSourceFile(node.parent) && !ts.isCaseOrDefaultClause(node.parent);
  return [...commentAbove(node), ...(isParents ? [] : commentAfter(file, end))];
}

export function followsBlankLine(node: ts.Node): boolean {
  return BLANK_LINE.test(node.getSourceFile().text.slice(node.pos, node.getStart()));
}
