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

/** Each after those that it calls into. Where files call each other, one must come too early. */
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

/** The functions that a file calls before its turn has come, and which so need a prototype. */
export function calledEarly(program: Program): ReadonlySet<Routine> {
  const files = filesInCallOrder(program);
  const turnOf = (routine: Routine): number => files.indexOf(fileOf(routine));
  return new Set(
    program.routines.flatMap((caller) =>
      calleesIn(caller.body).filter((callee) => turnOf(callee) > turnOf(caller)),
    ),
  );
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
