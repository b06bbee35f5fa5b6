// The functions of the C, grouped as the model's files group them.
import { relative } from "node:path";
import type { ts } from "ts-morph";
import type { CDefinition } from "../c/ast.js";
import type { Comment, Program, Routine } from "../ir.js";
import { calleesIn } from "../ir-tools.js";

export interface Section {
  /** The model's file, relative to its folder. */
  readonly file: string;
  /** The comment at its head. */
  readonly preface: Comment;
  readonly definitions: readonly CDefinition[];
}

function fileOf({ node }: Routine): ts.SourceFile {
  return node.getSourceFile();
}

/** Each after those that it calls into. Imports form no cycle, so there is such an order. */
function filesInCallOrder({ routines }: Program): ts.SourceFile[] {
  const [entered, ordered] = [new Set<ts.SourceFile>(), [] as ts.SourceFile[]];
  const visit = (file: ts.SourceFile): void => {
    if (entered.has(file)) return;
    entered.add(file);
    const own = routines.filter((routine) => fileOf(routine) === file);
    for (const callee of own.flatMap(({ body }) => calleesIn(body))) visit(fileOf(callee));
    ordered.push(file);
  };
  for (const routine of routines) visit(fileOf(routine));
  return ordered;
}

export function sectionsOf(
  program: Program,
  definitionsOf: (routine: Routine) => readonly CDefinition[],
): Section[] {
  return filesInCallOrder(program).map((file) => ({
    file: relative(program.directory, file.fileName),
    preface: (program.prefaces.get(file) ?? []).filter((paragraph) => !paragraph.startsWith("@")),
    definitions: program.routines.filter((routine) => fileOf(routine) === file).flatMap(definitionsOf),
  }));
}
