import { ts } from "ts-morph";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { MESSAGES, WARNINGS } from "./messages.js";

/** A file that is not TypeScript at all has an error in every line. */
const MOST_SHOWN = 20;

export type DiagnosticName = keyof typeof MESSAGES;
type WarningName = keyof typeof WARNINGS;
type AfterNode<Describe> = Describe extends (node: never, ...rest: infer Rest) => string ? Rest : never;
export type Details<Name extends DiagnosticName> = AfterNode<(typeof MESSAGES)[Name]>;

export interface Diagnostic {
  readonly name: DiagnosticName | WarningName | "typescript";
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  readonly node?: ts.Node;
}

export function placeOf(file: ts.SourceFile, position: number): Pick<Diagnostic, "file" | "line" | "column"> {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { file: file.fileName, line: line + 1, column: character + 1 };
}

function described(
  name: DiagnosticName | WarningName,
  node: ts.Node,
  details: readonly unknown[],
): Diagnostic {
  const describe = { ...MESSAGES, ...WARNINGS }[name] as (node: ts.Node, ...details: unknown[]) => string;
  return {
    name,
    ...placeOf(node.getSourceFile(), node.getStart()),
    message: describe(node, ...details),
    node,
  };
}

export function warning<Name extends WarningName>(
  name: Name,
  node: ts.Node,
  ...details: AfterNode<(typeof WARNINGS)[Name]>
): Diagnostic {
  return described(name, node, details);
}

export function diagnostic<Name extends DiagnosticName>(
  name: Name,
  node: ts.Node,
  ...details: Details<Name>
): Diagnostic {
  return described(name, node, details);
}

export function suppressionAt(file: ts.SourceFile, position: number): Diagnostic {
  return { name: "type-suppression", ...placeOf(file, position), message: MESSAGES["type-suppression"]() };
}

export function fromTypeScript(file: ts.SourceFile, error: ts.Diagnostic): Diagnostic {
  const message = ts.flattenDiagnosticMessageText(error.messageText, " ").replace(/\s+/g, " ");
  return { name: "typescript", ...placeOf(file, error.start ?? 0), message };
}

function byPlace(one: Diagnostic, other: Diagnostic): number {
  if (one.file !== other.file) return one.file < other.file ? -1 : 1;
  return one.line - other.line || one.column - other.column;
}

/** The program is outside the subset. The message has a line for each diagnostic. */
export class TranslationError extends InputError {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const byLine = new Map(
      diagnostics
        .toSorted(byPlace)
        .map((one) => [
          printable(`${one.file}:${one.line}:${one.column}: ${one.message} [${one.name}]`),
          one,
        ]),
    );
    const shown = [...byLine.keys()].slice(0, MOST_SHOWN);
    const rest = byLine.size > MOST_SHOWN ? [`and ${byLine.size - MOST_SHOWN} more`] : [];
    super(["the model does not translate to C:", ...shown, ...rest].join("\n"));
    // A whole syntax tree has no place in what callers print or compare.
    this.diagnostics = [...byLine.values()].map(({ node: _, ...rest }) => rest);
  }
}
