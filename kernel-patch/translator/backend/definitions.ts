import type { CDefinition } from "../c/ast.js";
import type { Constant, Enum, Routine, Struct, Table } from "../ir.js";
import { type Emitter, isKernelLimit } from "./emitter.js";
import { emitExpression } from "./expressions.js";
import { spellNumber } from "./literals.js";
import { Scope } from "./names.js";
import { emitBlock } from "./statements.js";
import { declaratorsOf, resultType, valueType } from "./types.js";
import { hiddenParameters } from "./watch.js";

export function defineConstants(emitter: Emitter, constants: readonly Constant[]): CDefinition {
  const macros = constants
    .filter((constant) => !isKernelLimit(constant))
    .map((constant) => {
      const text = constant.isBoolean ? `${constant.value === 1}` : spellNumber(constant).text;
      return {
        comment: emitter.prose(constant.comment),
        name: emitter.nameOf(constant),
        value: constant.value < 0 ? `(${text})` : text,
      };
    });
  return { kind: "defines", macros };
}

export function defineEnum(emitter: Emitter, type: Enum): CDefinition {
  const members = type.members.map((member) => ({
    comment: emitter.prose(member.comment),
    name: emitter.nameOf(member),
  }));
  return { kind: "enum", comment: emitter.prose(type.comment), name: emitter.nameOf(type), members };
}

/** Callers fill in the readonly fields, so those are not `const`. Among others, they get a note. */
export function defineStruct(emitter: Emitter, struct: Struct): CDefinition {
  const isMixed = struct.fields.some((field) => !field.readonly);
  const members = struct.fields.flatMap((field) =>
    declaratorsOf(emitter, field).map((declarator, index) => ({
      ...declarator,
      comment: index === 0 ? emitter.prose(field.comment) : [],
      note: isMixed && field.readonly ? "readonly" : undefined,
    })),
  );
  return { kind: "struct", comment: emitter.prose(struct.comment), name: emitter.nameOf(struct), members };
}

export function defineTable(emitter: Emitter, table: Table): CDefinition {
  return {
    kind: "table",
    comment: emitter.prose(table.comment),
    declarator: { type: valueType(emitter, table.type.item), name: emitter.nameOf(table), suffix: "[]" },
    value: { kind: "items", items: table.items.map((item) => emitExpression(emitter, item)) },
  };
}

export function defineFunction(
  emitter: Emitter,
  routine: Routine,
  isStatic: boolean,
): Extract<CDefinition, { kind: "function" }> {
  const scope = new Scope(emitter.fileScope);
  const hidden = hiddenParameters(emitter, routine);
  for (const { name } of hidden) scope.claim(name);
  emitter.nameAll(routine.parameters, scope);
  emitter.labels = new Scope();
  const body = emitBlock(emitter, emitter.checked.bodyOf(routine), scope);
  return {
    kind: "function",
    comment: emitter.prose(routine.comment),
    isStatic,
    declarator: { type: resultType(emitter, routine), name: emitter.nameOf(routine) },
    parameters: [...hidden, ...routine.parameters.flatMap((parameter) => declaratorsOf(emitter, parameter))],
    body,
  };
}
