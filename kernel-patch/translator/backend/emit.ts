import { findWritable } from "../analysis/mutability.js";
import type { CDefinition } from "../c/ast.js";
import { printFile } from "../c/print-file.js";
import type { Checked } from "../checks/add-checks.js";
import type { Comment, Declared, Program } from "../ir.js";
import { expressionsIn } from "../ir-tools.js";
import type { Translation } from "../layout.js";
import { defineConstants, defineEnum, defineFunction, defineStruct, defineTable } from "./definitions.js";
import { Emitter, isKernelLimit } from "./emitter.js";
import { type FixedNames, findFixed } from "./fixed-names.js";
import { emitOperation } from "./integers.js";
import { describeLayout, signaturesOf, typesReachedBy } from "./interface.js";
import { defineSorts } from "./sort.js";
import { defineWatch } from "./watch.js";

const LICENSE = "SPDX-License-Identifier: GPL-2.0";
const NOTICE = "Generated from a TypeScript model. Change the model, not this file.";

/** The comments at the head of the files that the declarations come from. */
function prefacesOf(program: Program, declarations: readonly Declared[]): Comment {
  const files = new Set(declarations.map(({ node }) => node.getSourceFile()));
  return [...program.prefaces]
    .flatMap(([file, preface]) => (files.has(file) ? preface : []))
    .filter((paragraph) => !paragraph.startsWith("@"));
}

export interface Naming {
  /** Starts every name that the C declares at file scope: `mlb` gives `mlb_balance` and `MLB_MAX_CPUS`. */
  readonly prefix: string;
  /** The C is to be saved as `<baseName>.c` and `<baseName>.h`. */
  readonly baseName: string;
  /** What keeps its plain C name, whatever else the program declares. */
  readonly fixed?: FixedNames;
}

export function emit(
  program: Program,
  checked: Checked,
  { prefix, baseName, fixed }: Naming,
): Pick<Translation, "header" | "source" | "layout"> {
  const emitter = new Emitter(
    program,
    checked,
    findWritable(program, checked.bodyOf),
    prefix,
    baseName,
    findFixed(program, fixed),
    emitOperation,
  );
  const functions = program.routines.map((routine) =>
    defineFunction(emitter, routine, !program.entries.includes(routine)),
  );
  const prototypes = program.entries.map((entry) => ({
    ...functions[program.routines.indexOf(entry)],
    body: undefined,
  }));

  const definitions = program.routines.flatMap((routine, index) => [
    ...defineSorts(emitter, routine),
    functions[index],
  ]);
  const used = new Set(
    program.routines
      .flatMap(({ body }) => expressionsIn(body))
      .flatMap((each) => (each.kind === "table" ? [each.table] : [])),
  );
  const tables = program.tables
    .filter((table) => used.has(table))
    .map((table) => defineTable(emitter, table));

  const { scratch, entries } = program;
  const publicTypes = typesReachedBy([...signaturesOf(program), ...scratch.fields.map(({ type }) => type)]);
  const types = (arePublic: boolean): CDefinition[] => [
    ...program.enums
      .filter((type) => publicTypes.has(type) === arePublic)
      .map((type) => defineEnum(emitter, type)),
    ...program.structs
      .filter((type) => publicTypes.has(type) === arePublic)
      .map((type) => defineStruct(emitter, type)),
  ];

  const codePreface = prefacesOf(program, program.routines);
  const typePreface = prefacesOf(program, [...program.constants, ...publicTypes]).filter(
    (paragraph) => !codePreface.includes(paragraph),
  );
  const header = printFile(`/* ${LICENSE} */`, [
    { kind: "remark", comment: [...emitter.prose(typePreface), NOTICE] },
    { kind: "verbatim", text: `#ifndef ${emitter.guard}\n#define ${emitter.guard}` },
    {
      kind: "includes",
      headers: [...(program.constants.some(isKernelLimit) ? ["<linux/limits.h>"] : []), "<linux/types.h>"],
    },
    defineConstants(emitter, program.constants),
    ...types(true),
    ...(entries.some((entry) => checked.needsOf(entry).watch) ? [defineWatch(emitter)] : []),
    ...(scratch.fields.length > 0 ? [defineStruct(emitter, scratch)] : []),
    ...prototypes,
    { kind: "verbatim", text: `#endif /* ${emitter.guard} */` },
  ]);
  const source = printFile(`// ${LICENSE}`, [
    { kind: "remark", comment: [...emitter.prose(codePreface), NOTICE] },
    { kind: "includes", headers: [...emitter.includes].sort() },
    { kind: "includes", headers: [`"${baseName}.h"`] },
    ...types(false),
    ...tables,
    ...[...emitter.helpers.values()].map(({ text }): CDefinition => ({ kind: "verbatim", text })),
    ...definitions,
  ]);
  return { header, source, layout: describeLayout(emitter, program) };
}
