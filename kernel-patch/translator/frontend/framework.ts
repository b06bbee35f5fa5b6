// What a model adds to mlb's interface: fields by `declare module`, and members by an enum of an open type's name.
import { dirname } from "node:path";
import { ts } from "ts-morph";
import { resolveImport, type Sources } from "./sources.js";

/** `declare module "./policy.js" { … }` */
export function isExtension({ root, framework }: Sources, node: ts.Node): node is ts.ModuleDeclaration {
  if (!ts.isModuleDeclaration(node) || !ts.isStringLiteral(node.name)) return false;
  const target = resolveImport(dirname(root.fileName), node.getSourceFile().fileName, node.name.text);
  return target === framework.fileName;
}

export function statementsOf({ body }: ts.ModuleDeclaration): readonly ts.Statement[] {
  return body && ts.isModuleBlock(body) ? body.statements : [];
}

export function frameworkStruct({ framework }: Sources, name: string): ts.InterfaceDeclaration | undefined {
  return framework.statements.filter(ts.isInterfaceDeclaration).find((each) => each.name.text === name);
}

/** Whether an interface is the framework's, or adds to one of those. */
export function isShared(sources: Sources, node: ts.Node): node is ts.InterfaceDeclaration {
  if (!ts.isInterfaceDeclaration(node)) return false;
  return (
    node.parent === sources.framework ||
    (ts.isModuleBlock(node.parent) && isExtension(sources, node.parent.parent))
  );
}

/** The members that the model adds to one of the framework's structs. */
export function addedMembers(sources: Sources, name: string): ts.TypeElement[] {
  return sources.loadOrder
    .flatMap(({ statements }) => statements.filter((node) => isExtension(sources, node)))
    .flatMap(statementsOf)
    .filter(ts.isInterfaceDeclaration)
    .flatMap((each) => (each.name.text === name ? [...each.members] : []));
}

/** The framework's `type Name = string`, in a model that uses the framework. */
export function openType({ framework, files }: Sources, name: string): ts.TypeAliasDeclaration | undefined {
  if (!files.includes(framework)) return undefined;
  return framework.statements
    .filter(ts.isTypeAliasDeclaration)
    .find((each) => each.name.text === name && each.type.kind === ts.SyntaxKind.StringKeyword);
}

/** The framework's own members of `Reason` are in `BasicReason`, since a type and an enum cannot share a name. */
export function joinedName({ framework }: Sources, node: ts.EnumDeclaration): string {
  return node.parent === framework ? node.name.text.replace(/^Basic/, "") : node.name.text;
}

/** The enums that make up an open type, the framework's first. */
export function partsOf(sources: Sources, { name }: ts.TypeAliasDeclaration): ts.EnumDeclaration[] {
  return [...new Set([sources.framework, ...sources.loadOrder])]
    .flatMap(({ statements }) => statements.filter(ts.isEnumDeclaration))
    .filter((each) => joinedName(sources, each) === name.text);
}
