// What the kernel's record holds of the state and of each task's memory.
// measure/kernel-record/fields.ts reads it.

import { TASKS_PER_CPU } from "../../model/schema/catalogue.js";
import { type Field, keyOf, type Schema } from "../../model/schema/schema.js";
import { fieldOf, fieldsOf, memoryOf, sizeOf } from "../model-copy/declarations.js";
import type { FieldLayout, Layout, TypeLayout } from "../translator/layout.js";

/** A comma, a sign and 16 digits. */
const VALUE_BYTES = 18;
/** For a CPU's line, and those of a full runqueue and its actions, without what a model may add. */
const BASE_BYTES_PER_CPU = 16 * 1024;
const MOST_BYTES_PER_NODE = 2 ** 26;

interface Position {
  readonly value: string;
  readonly count: string;
  /** The C that tells whether nothing has been written after the key yet. */
  readonly isFirst: string;
  /** How many lists lie around it. */
  readonly depth: number;
}

function positionIn(owner: string, field: FieldLayout, isFirst: string, depth: number): Position {
  return { value: `${owner}${field.cName}`, count: `${owner}${field.cCountName}`, isFirst, depth };
}

/** A value is a run of numbers. Every list but the outermost begins with its length. */
function put(layout: Layout, type: TypeLayout, { value, count, isFirst, depth }: Position): string[] {
  if (type.kind === "struct") {
    return fieldsOf(layout, type.name).flatMap((field, index) =>
      put(layout, field.type, positionIn(`${value}.`, field, index === 0 ? isFirst : "false", depth)),
    );
  }
  if (type.kind !== "list") return [`sched_mlb_put_number(s, ${value}, ${isFirst});`];
  const index = depth === 0 ? "i" : `i${depth}`;
  const item = {
    value: `${value}[${index}]`,
    count: "",
    isFirst: depth === 0 ? "!i" : "false",
    depth: depth + 1,
  };
  const body = put(layout, type.item, item).map((line) => `\t${line}`);
  const loop = `for (${index} = 0; ${index} < ${count}; ${index}++)`;
  return [
    ...(depth > 0 ? [`sched_mlb_put_number(s, ${count}, ${isFirst});`] : []),
    ...(body.length > 1 ? [`${loop} {`, ...body, "}"] : [loop, ...body]),
  ];
}

/** The body of a function that writes these fields of the struct that `owner` points at. */
function putFields(layout: Layout, struct: string, owner: string, fields: readonly Field[]): string {
  const lines = fields.flatMap((stored) => {
    const field = fieldOf(layout, struct, stored.name) as FieldLayout;
    return [
      `seq_buf_puts(s, " ${keyOf(stored, "cName")}=");`,
      ...put(layout, field.type, positionIn(`${owner}->`, field, "true", 0)),
    ];
  });
  const indexes = new Set(lines.flatMap((line) => /^\t*for \((\w+)/.exec(line)?.[1] ?? []));
  const declaration = indexes.size > 0 ? [`\tu32 ${[...indexes].join(", ")};`, ""] : [];
  return [...declaration, ...lines.map((line) => `\t${line}`)].join("\n");
}

function bytesFor(fields: readonly Field[]): number {
  return fields.reduce((sum, { cName, type }) => sum + cName.length + 3 + VALUE_BYTES * sizeOf(type), 0);
}

export function recordContext(layout: Layout, { state, memory, inputs, takesSleepers }: Schema): object {
  const struct = memoryOf(layout);
  const memoryLine = struct ? 2 * VALUE_BYTES + bytesFor(memory) + " fresh=1".length : 0;
  const perTask = memoryLine + VALUE_BYTES * inputs.task.length + (takesSleepers ? " asleep=1".length : 0);
  // The intensive list grows with the CPUs, and has its room among theirs.
  const perNode = bytesFor(state.filter(({ name }) => name !== "intensive"));
  return {
    record: {
      keepsAnything: state.length + memory.length > 0,
      putState: putFields(layout, "State", "state", state),
      stateKeys: state.map((field) => `\`\`${keyOf(field, "cName")}\`\``),
      kibPerCpu: Math.ceil((BASE_BYTES_PER_CPU + TASKS_PER_CPU * perTask) / 1024),
      kibPerNode: Math.ceil(Math.min(perNode, MOST_BYTES_PER_NODE) / 1024),
    },
    memory: struct && {
      struct: struct.cName,
      put: putFields(layout, struct.name, "memory", memory),
      keys: memory.map((field) => `\`\`${keyOf(field, "cName")}\`\``),
    },
  };
}
