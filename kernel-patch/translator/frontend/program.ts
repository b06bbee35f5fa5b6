import { dirname } from "node:path";
import { ts } from "ts-morph";
import { type Diagnostic, diagnostic, TranslationError } from "../diagnostics.js";
import type { Declared, Program, Routine } from "../ir.js";
import { isInferred } from "../ir-tools.js";
import { prefaceOf } from "./comments.js";
import { completeInterface } from "./completion.js";
import { constantLiteral, isTopLevel } from "./constants.js";
import { Context, refuse } from "./context.js";
import { checkFiles } from "./files.js";
import { isFractionalConstant } from "./fraction-constants.js";
import { isTopLevelFunction, lowerFunction } from "./functions.js";
import { GRAMMAR } from "./grammar.js";
import { checkNesting } from "./nesting.js";
import type { Sources } from "./sources.js";
import { sortStructs } from "./structs.js";
import { functionOf, isTable, nodesIn } from "./syntax.js";
import { syntaxErrorsOf, withTypeErrors } from "./type-errors.js";

function lowerEntry(
  context: Context,
  exported: ts.Symbol,
  node: ts.FunctionDeclaration | ts.VariableDeclaration,
): Routine {
  const routine = lowerFunction(context, node);
  // Its callers are not in sight, so it must say what it takes and gives.
  const { parameters, type } = functionOf(node) ?? { parameters: [], type: undefined };
  if (!type) refuse("missing-type", routine.node);
  const types = [...routine.parameters.map((each) => each.type), routine.returns];
  const loose = [...parameters.map((each) => each.type), type][types.findIndex(isInferred)];
  if (loose)
    refuse("unsupported-type", loose, "In an entry point, give it a range, such as u32 or Int<Min, Max>.");
  if (routine.name !== exported.name)
    refuse("unsupported-syntax", exported.declarations?.[0] ?? node, "Export it under its own name.");
  return routine;
}

function lowerExportedConstant(context: Context, node: ts.Node): void {
  if (isTopLevel(node) && !isTable(node) && !isFractionalConstant(context, node))
    constantLiteral(context, node);
}

/** What only refused code calls has its problems too. The list of holes grows on the way. */
function lowerBehindHoles(context: Context): void {
  for (const hole of context.holes) {
    for (const name of nodesIn(hole).filter(ts.isIdentifier)) {
      const [declaration] = context.declarationsOf(context.checker.getSymbolAtLocation(name));
      if (isTopLevelFunction(declaration) && !context.builtInName(declaration))
        context.attempt(() => lowerFunction(context, declaration));
    }
  }
}

function lowerEntries(context: Context): Routine[] {
  const module = context.checker.getSymbolAtLocation(context.sources.entryFile);
  const entries: Routine[] = [];
  for (const symbol of module ? context.checker.getExportsOfModule(module) : []) {
    for (const declaration of context.declarationsOf(symbol)) {
      if (context.builtInName(declaration)) continue;
      if (isTopLevelFunction(declaration))
        context.attempt(() => entries.push(lowerEntry(context, symbol, declaration)));
      else context.attempt(() => lowerExportedConstant(context, declaration));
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

function lowerReached(context: Context, interfaceEntries: readonly string[]): Program {
  const { files, root, framework } = context.sources;
  stopAt(syntaxErrorsOf(context.sources));
  stopAt(files.flatMap(checkNesting));

  const entries = lowerEntries(context);
  lowerBehindHoles(context);
  completeInterface(
    context,
    entries.filter(({ name }) => interfaceEntries.includes(name)),
  );
  const structs = sortStructs(context, inSourceOrder(context.structs.values()));
  return {
    directory: dirname(root.fileName),
    usesFramework: files.includes(framework),
    prefaces: new Map(files.filter((file) => file !== framework).map((file) => [file, prefaceOf(file)])),
    constants: inSourceOrder(context.constants.values()),
    enums: inSourceOrder(context.enums.values()),
    structs,
    tables: inSourceOrder(context.tables.values()),
    scratch: context.scratch,
    routines: [...context.routines.values()],
    entries,
  };
}

export interface Lowered {
  readonly program: Program;
  readonly errors: readonly Diagnostic[];
  /** The code that the program lacks for those errors. */
  readonly holes: readonly ts.Node[];
}

/** Lowers the functions that the root exports and all that they reach. */
export function lowerProgram(sources: Sources, interfaceEntries: readonly string[] = []): Lowered {
  const context = new Context(sources, GRAMMAR);
  const program = lowerReached(context, interfaceEntries);
  const errors = [
    withTypeErrors(context, [...checkFiles(sources), ...context.diagnostics]),
    context.echoes,
    program.entries.length === 0 ? [diagnostic("no-entry-point", sources.entryFile)] : [],
  ].find((found) => found.length > 0);
  return { program, errors: errors ?? [], holes: context.holes };
}

/** Lowers the entry points without their bodies. */
export function lowerSignatures(sources: Sources, interfaceEntries: readonly string[] = []): Program {
  const context = new Context(sources, { ...GRAMMAR, lowerBody: () => [] });
  const program = lowerReached(context, interfaceEntries);
  stopAt([...context.diagnostics, ...context.echoes]);
  return program;
}
