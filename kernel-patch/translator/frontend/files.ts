// Loading a file must do nothing but declare, since the C has no counterpart of that. This holds of
// every top-level statement, whether or not an entry point reaches it.
import { dirname } from "node:path";
import { ts } from "ts-morph";
import { type Diagnostic, suppressionAt } from "../diagnostics.js";
import { constantLiteral } from "./constants.js";
import { Context, refuse } from "./context.js";
import { enumType } from "./enums.js";
import { isFractionalConstant } from "./fraction-constants.js";
import { frameworkStruct, isExtension, statementsOf } from "./framework.js";
import { GRAMMAR } from "./grammar.js";
import { resolveImport, type Sources } from "./sources.js";
import { functionOf, isTable } from "./syntax.js";
import { checkTable } from "./tables.js";

const SUPPRESSION = /@ts-(?<=(?:\/\/|\/\*|^)[\s/*]*@ts-)(?:ignore|expect-error|nocheck)/gim;

const INERT = [
  ts.isFunctionDeclaration,
  ts.isInterfaceDeclaration,
  ts.isTypeAliasDeclaration,
  ts.isEmptyStatement,
];

type Link = ts.ImportDeclaration | ts.ExportDeclaration;

function isLink(node: ts.Node): node is Link {
  return ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
}

function checkLink({ sources }: Context, { moduleSpecifier: specifier }: Link): void {
  if (!specifier || !ts.isStringLiteral(specifier)) return;
  if (!resolveImport(dirname(sources.root.fileName), specifier.getSourceFile().fileName, specifier.text))
    refuse("outside-import", specifier);
}

/** The files that JavaScript loads on account of an import, at any depth. */
function filesLoadedBy(context: Context, link: Link, loaded = new Set<ts.Node>()): ReadonlySet<ts.Node> {
  const isTypeOnly = ts.isImportDeclaration(link) ? link.importClause?.isTypeOnly : link.isTypeOnly;
  const file = link.moduleSpecifier && context.declarationOf(link.moduleSpecifier);
  if (isTypeOnly || !file || !ts.isSourceFile(file) || loaded.has(file)) return loaded;
  loaded.add(file);
  for (const next of file.statements.filter(isLink)) filesLoadedBy(context, next, loaded);
  return loaded;
}

/** In a cycle of imports, one file runs before the constants of another have their values. */
function checkLoadOrder(context: Context, node: ts.Node): void {
  const declaration = ts.isIdentifier(node) && context.checker.getSymbolAtLocation(node)?.declarations?.[0];
  const link = declaration ? ts.findAncestor(declaration, ts.isImportDeclaration) : undefined;
  if (link && filesLoadedBy(context, link).has(node.getSourceFile())) refuse("import-cycle", node);
  ts.forEachChild(node, (child) => checkLoadOrder(context, child));
}

function checkConstants(context: Context, node: ts.VariableStatement): void {
  if (node.declarationList.getFirstToken()?.getText() !== "const") refuse("mutable-global", node);
  for (const declaration of node.declarationList.declarations) {
    if (functionOf(declaration)) continue;
    if (isTable(declaration)) checkTable(context, declaration);
    else if (!isFractionalConstant(context, declaration)) constantLiteral(context, declaration);
    if (declaration.initializer) checkLoadOrder(context, declaration.initializer);
  }
}

function checkEnum(context: Context, node: ts.EnumDeclaration): void {
  enumType(context, node);
  for (const { initializer } of node.members) if (initializer) checkLoadOrder(context, initializer);
}

function isAmbient(node: ts.Statement): boolean {
  const modifiers = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
  return (
    node.getSourceFile().isDeclarationFile ||
    modifiers.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)
  );
}

function checkExtension({ sources }: Context, node: ts.ModuleDeclaration): void {
  for (const each of statementsOf(node)) {
    if (!ts.isInterfaceDeclaration(each) || each.heritageClauses || !frameworkStruct(sources, each.name.text))
      refuse(
        "unsupported-syntax",
        each,
        "Only add fields to the interfaces of policy.ts here: move this out.",
      );
  }
}

function checkStatement(context: Context, node: ts.Statement): void {
  if (isExtension(context.sources, node)) {
    checkExtension(context, node);
    return;
  }
  if (isAmbient(node)) refuse("unsupported-syntax", node, "It only declares: define it in a .ts file.");
  if (ts.isClassDeclaration(node)) refuse("class", node);
  if (isLink(node)) checkLink(context, node);
  else if (ts.isVariableStatement(node)) checkConstants(context, node);
  else if (ts.isEnumDeclaration(node)) checkEnum(context, node);
  else if (!INERT.some((isInert) => isInert(node))) refuse("top-level-code", node);
}

export function checkFiles(sources: Sources): Diagnostic[] {
  // A context of its own, so that what nothing uses stays out of the C.
  const context = new Context(sources, GRAMMAR);
  for (const file of sources.files) {
    for (const { index } of file.text.matchAll(SUPPRESSION))
      context.diagnostics.push(suppressionAt(file, index));
    for (const statement of file.statements) context.attempt(() => checkStatement(context, statement));
  }
  return context.diagnostics;
}
