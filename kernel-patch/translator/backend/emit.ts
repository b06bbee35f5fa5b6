import { findWritable } from "../analysis/mutability.js";
import type { CDefinition } from "../c/ast.js";
import { printDefinition, printFile } from "../c/print-file.js";
import type { Checked } from "../checks/add-checks.js";
import type { Program, Routine } from "../ir.js";
import { pointerTo } from "../ir-build.js";
import { expressionsIn } from "../ir-tools.js";
import type { Translation } from "../layout.js";
import { partMarker } from "../parts.js";
import { defineConstants, defineEnum, defineFunction, defineStruct, defineTable } from "./definitions.js";
import { Emitter, isKernelLimit } from "./emitter.js";
import { type FixedNames, findFixed } from "./fixed-names.js";
import { emitOperation } from "./integers.js";
import { describeLayout, signaturesOf, typesReachedBy } from "./interface.js";
import { Scope, snakeCase } from "./names.js";
import { calledEarly, type Section, sectionsOf } from "./sections.js";
import { defineSorts } from "./sort.js";
import { defineWatch } from "./watch.js";

const LICENSE = "SPDX-License-Identifier: GPL-2.0";
const NOTICE = "Generated from a TypeScript model. Change the model, not this file.";
/** Functions that take more lines than this in all go into a file for each of the model's. */
const MOST_LINES_IN_ONE_FILE = 600;

export interface Naming {
  /** Starts every name that the C declares at file scope: `mlb` gives `mlb_balance` and `MLB_MAX_CPUS`. */
  readonly prefix: string;
  /** The C is to be saved as `<baseName>.c` and `<baseName>.h`. */
  readonly baseName: string;
  /** What keeps its plain C name, whatever else the program declares. */
  readonly fixed?: FixedNames;
}

/** `head` is what all the functions share. */
function printSource(
  emitter: Emitter,
  baseName: string,
  head: readonly CDefinition[],
  sections: readonly Section[],
): string {
  const print = (definitions: readonly CDefinition[]): string => printFile(`// ${LICENSE}`, definitions);
  const lines = sections.flatMap(({ definitions }) =>
    definitions.flatMap((each) => printDefinition(each).split("\n")),
  );
  if (sections.length === 1 || lines.length <= MOST_LINES_IN_ONE_FILE) {
    const headed = sections.flatMap(({ file, preface, definitions }): CDefinition[] => [
      { kind: "remark", comment: preface.length > 0 ? [`From ${file}:`, ...emitter.prose(preface)] : [] },
      ...definitions,
    ]);
    return print([{ kind: "remark", comment: [NOTICE] }, ...head, ...headed]);
  }
  const names = new Scope();
  const parts = sections.map(({ file, preface, definitions }) => {
    const notice = `Generated from the model's ${file}. Change that, not this file.`;
    const text = print([{ kind: "remark", comment: [...emitter.prose(preface), notice] }, ...definitions]);
    return partMarker(`${baseName}/${names.claim(snakeCase(file.replace(/\.ts$/, "")))}.c`) + text;
  });
  const purpose = `The helpers that the files in ${baseName}/ share. It includes those files, each after the ones that it calls.`;
  return print([{ kind: "remark", comment: [purpose, NOTICE] }, ...head]) + parts.join("");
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
  const prototypeOf = (routine: Routine): CDefinition => ({
    ...functions[program.routines.indexOf(routine)],
    body: undefined,
  });

  const sections = sectionsOf(program, (routine) => [
    ...defineSorts(emitter, routine),
    functions[program.routines.indexOf(routine)],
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
  const publicTypes = typesReachedBy([
    ...signaturesOf(program),
    ...scratch.fields.map(({ type }) => type),
    ...[...emitter.standIns.keys()].map((struct) => pointerTo(struct)),
  ]);
  const types = (arePublic: boolean): CDefinition[] => [
    ...program.enums
      .filter((type) => publicTypes.has(type) === arePublic)
      .map((type) => defineEnum(emitter, type)),
    ...program.structs
      .filter((type) => publicTypes.has(type) === arePublic)
      .map((type) => defineStruct(emitter, type)),
  ];

  const header = printFile(`/* ${LICENSE} */`, [
    { kind: "remark", comment: [`The types and entry points of ${baseName}.c.`, NOTICE] },
    { kind: "verbatim", text: `#ifndef ${emitter.guard}\n#define ${emitter.guard}` },
    {
      kind: "includes",
      headers: [...(program.constants.some(isKernelLimit) ? ["<linux/limits.h>"] : []), "<linux/types.h>"],
    },
    defineConstants(emitter, program.constants),
    ...types(true),
    ...(entries.some((entry) => checked.needsOf(entry).watch) ? [defineWatch(emitter)] : []),
    ...(scratch.fields.length > 0 ? [defineStruct(emitter, scratch)] : []),
    ...entries.map(prototypeOf),
    { kind: "verbatim", text: `#endif /* ${emitter.guard} */` },
  ]);
  const head: CDefinition[] = [
    { kind: "includes", headers: [...emitter.includes].sort() },
    { kind: "includes", headers: [`"${baseName}.h"`] },
    ...types(false),
    ...tables,
    ...[...calledEarly(program)].filter((routine) => !entries.includes(routine)).map(prototypeOf),
    ...[...emitter.helpers.values()].map(({ text }): CDefinition => ({ kind: "verbatim", text })),
  ];
  return {
    header,
    source: printSource(emitter, baseName, head, sections),
    layout: describeLayout(emitter, program),
  };
}
