// Finds places by function and statement. It leans on one rule of kernel style: a function's
// braces, and the brace that ends a struct, stand in the first column.
import { InputError } from "../../model/basics/errors.js";
import type { Extent, SourceFile } from "./source-file.js";

export type Scope =
  /** Any one of `names`; the hook uses the parameters in `uses`. */
  | { readonly kind: "function"; readonly names: readonly string[]; readonly uses: readonly string[] }
  | { readonly kind: "struct"; readonly name: string }
  /** What the braces hold after `head`, which ends with the opening one. */
  | { readonly kind: "block"; readonly head: string; readonly within: Scope };

/** Matched token by token, whatever the spaces and line breaks. A list has the forms that kernels give it. */
type Code = string | readonly string[];

export type Anchor =
  | { readonly at: "before" | "after"; readonly code: Code; readonly scope?: Scope }
  | { readonly at: "start" | "end" | "below"; readonly scope: Scope }
  | { readonly at: "end-of-file" };

interface Body extends Extent {
  readonly label: string;
}

function bodyFrom(file: SourceFile, opening: Extent, label: string): Body {
  const end = file.code.indexOf("\n}", opening.end);
  if (end < 0) throw new InputError(`${file.name}:${file.lineOf(opening.start)}: ${label} has no end`);
  return { start: opening.end, end: end + 1, label };
}

function findBlock(file: SourceFile, head: string, within: Scope): Body {
  const outer = findBody(file, within);
  const opening = findCode(file, head, within);
  const label = `the \`${head.split(" ")[0]}\` of ${outer.label}`;
  let depth = 1;
  for (const brace of file.code.slice(opening.end, outer.end).matchAll(/[{}]/g)) {
    depth += brace[0] === "{" ? 1 : -1;
    if (depth === 0)
      return { start: opening.end, end: file.code.lastIndexOf("\n", opening.end + brace.index) + 1, label };
  }
  throw new InputError(`${file.name}:${file.lineOf(opening.start)}: ${label} has no end`);
}

function findBody(file: SourceFile, scope: Scope): Body {
  if (scope.kind === "block") return findBlock(file, scope.head, scope.within);
  if (scope.kind === "struct") {
    const label = `struct ${scope.name}`;
    return bodyFrom(file, file.findOnce(new RegExp(`^struct\\s+${scope.name}\\s*\\{`, "gm"), label), label);
  }
  const head = new RegExp(`^(?:\\w[\\w \\t*]*[ \\t*])?(${scope.names.join("|")})\\s*\\([^;{}]*\\{`, "gm");
  const opening = file.findOnce(head, `the function ${scope.names.map((name) => `${name}()`).join(" or ")}`);
  const signature = file.code.slice(opening.start, opening.end);
  const label = `${head.exec(signature)?.[1]}()`;
  const lacking = scope.uses.find((parameter) => !new RegExp(`\\b${parameter}\\s*[,)]`).test(signature));
  if (lacking !== undefined) {
    throw new InputError(
      `${file.name}:${file.lineOf(opening.start)}: missing anchor: ${label} has no parameter named ${lacking}`,
    );
  }
  return bodyFrom(file, opening, label);
}

/** Matches any of the `forms` where it has its lines to itself. */
function patternOf(forms: readonly string[]): RegExp {
  const patterns = forms.map((form) =>
    (form.match(/\w+|\S/g) ?? []).map((token) => token.replace(/\W/, "\\$&")).join("\\s*"),
  );
  return new RegExp(`^[ \\t]*(?:${patterns.join("|")})[ \\t]*$`, "gm");
}

function occurrences(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Beside the body of an `if`, or in an `#ifdef`, a hook would not run when it should. */
function isUnconditional(codeBefore: string): boolean {
  const statements = codeBefore.replace(/^[ \t]*#.*/gm, "").trimEnd();
  return (
    occurrences(codeBefore, /^[ \t]*#\s*if/gm) === occurrences(codeBefore, /^[ \t]*#\s*endif/gm) &&
    occurrences(statements, /\{/g) === occurrences(statements, /\}/g) &&
    /(^|[;}:])$/.test(statements)
  );
}

function findCode(file: SourceFile, code: Code, scope: Scope | undefined): Extent {
  const forms = [code].flat();
  const quoted = forms.map((form) => `\`${form}\``).join(" or ");
  if (scope === undefined) return file.findOnce(patternOf(forms), `the line ${quoted}`);
  const body = findBody(file, scope);
  const found = file.findOnce(patternOf(forms), `${quoted} in ${body.label}`, body);
  if (!isUnconditional(file.code.slice(body.start, found.start))) {
    throw new InputError(
      `${file.name}:${file.lineOf(found.start)}: missing anchor: ${quoted} in ${body.label} is under a condition`,
    );
  }
  return found;
}

/** Skips a comment that starts on the line and runs past it. */
function startOfNextLine(file: SourceFile, offset: number): number {
  const end = file.text.indexOf("\n", offset);
  if (end < 0) return file.text.length;
  const line = file.text.slice(file.text.lastIndexOf("\n", end - 1) + 1, end);
  const inComment = line.lastIndexOf("/*") > line.lastIndexOf("*/");
  return inComment ? startOfNextLine(file, file.text.indexOf("*/", end)) : end + 1;
}

/** Steps back over the comment that belongs to the line. */
function startOfItsComment(file: SourceFile, lineStart: number): number {
  const before = file.text.slice(0, lineStart);
  if (!/\*\/[ \t]*\n$/.test(before.slice(-80))) return lineStart;
  const start = before.lastIndexOf("\n", before.lastIndexOf("/*")) + 1;
  return file.code.slice(start, lineStart).trim() === "" ? start : lineStart;
}

/** The offset at which a hook's lines go in. */
export function locate(file: SourceFile, anchor: Anchor): number {
  switch (anchor.at) {
    case "before":
      return startOfItsComment(file, findCode(file, anchor.code, anchor.scope).start);
    case "after":
      return startOfNextLine(file, findCode(file, anchor.code, anchor.scope).end);
    case "start":
      return startOfNextLine(file, findBody(file, anchor.scope).start);
    case "end":
      return findBody(file, anchor.scope).end;
    case "below":
      return startOfNextLine(file, findBody(file, anchor.scope).end);
    case "end-of-file":
      return file.text.length;
  }
}

/** A blank first line of `lines` is left out where the text has one already. */
export function insertAt(text: string, offset: number, lines: string): string {
  const before = text[offset - 1] === "\n" ? text.slice(0, offset) : `${text.slice(0, offset)}\n`;
  return before + (before.endsWith("\n\n") ? lines.replace(/^\n/, "") : lines) + text.slice(offset);
}
