import { dirname } from "node:path";
import { ts } from "ts-morph";
import { type Diagnostic, diagnostic, TranslationError } from "../diagnostics.js";
import type { Declared, Program, Routine } from "../ir.js";
import { prefaceOf } from "./comments.js";
import { constantLiteral, isTopLevel } from "./constants.js";
import { Context, refuse } from "./context.js";
import { checkFiles } from "./files.js";
import { lowerFunction } from "./functions.js";
import { GRAMMAR } from "./grammar.js";
import { checkNesting } from "./nesting.js";
import type { Sources } from "./sources.js";
import { sortStructs } from "./structs.js";
import { syntaxErrorsOf, withTypeErrors } from "./type-errors.js";

function lowerEntry(context: Context, exported: ts.Symbol, node: ts.FunctionDeclaration): Routine {
  const routine = lowerFunction(context, node);
  if (routine.name !== exported.name)
    refuse("unsupported-syntax", exported.declarations?.[0] ?? node, "Export it under its own name.");
  return routine;
}

function lowerEntries(context: Context): Routine[] {
  const module = context.checker.getSymbolAtLocation(context.sources.root);
  const entries: Routine[] = [];
  for (const symbol of module ? context.checker.getExportsOfModule(module) : []) {
    for (const declaration of context.declarationsOf(symbol)) {
      if (context.builtInName(declaration)) continue;
      if (ts.isFunctionDeclaration(declaration))
        context.attempt(() => entries.push(lowerEntry(context, symbol, declaration)));
      else if (isTopLevel(declaration)) context.attempt(() => constantLiteral(context, declaration));
    }
  }
  return entries;
}

function stopAt(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) throw new TranslationError(diagnostics);
}

function inSourceOrder<Item extends Declared>(items: Iterable<Item>): Item[] {
  const fileOf = (item: Item): string => item.node.getSourceFile().fileName;
  return [...items].sort((one, other) => {
    if (fileOf(one) === fileOf(other)) return one.node.pos - other.node.pos;
    return fileOf(one) < fileOf(other) ? -1 : 1;
  });
}

function lowerReached(context: Context): Program {
  const { files, root } = context.sources;
  stopAt(syntaxErrorsOf(context.sources));
  stopAt(files.flatMap(checkNesting));

  const entries = lowerEntries(context);
  const structs = sortStructs(context, inSourceOrder(context.structs.values()));
  return {
    directory: dirname(root.fileName),
    prefaces: new Map(files.map((file) => [file, prefaceOf(file)])),
    constants: inSourceOrder(context.constants.values()),
    enums: inSourceOrder(context.enums.values()),
    structs,
    routines: [...context.routines.values()],
    entries,
  };
}

/** Lowers the functions that the root exports and all that they reach. */
export function lowerProgram(sources: Sources): Program {
  const context = new Context(sources, GRAMMAR);
  const program = lowerReached(context);
  stopAt(withTypeErrors(context, [...checkFiles(sources), ...context.diagnostics]));
  stopAt(context.echoes);
  if (program.entries.length === 0) stopAt([diagnostic("no-entry-point", sources.root)]);
  return program;
}

/** Lowers the entry points without their bodies. */
export function lowerSignatures(sources: Sources): Program {
  const context = new Context(sources, { ...GRAMMAR, lowerBody: () => [] });
  const program = lowerReached(context);
  stopAt([...context.diagnostics, ...context.echoes]);
  return program;
}
