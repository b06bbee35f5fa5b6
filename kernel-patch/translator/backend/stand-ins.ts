// The C of checks/stand-ins.ts.
import type { CExpression } from "../c/ast.js";
import { addressOf, assignment, call, memberOf, word } from "../c/build.js";
import { printDefinition } from "../c/print-file.js";
import { fieldsToSet, structOf } from "../checks/stand-ins.js";
import type { Field, Struct } from "../ir.js";
import { plainestValue } from "../ir-build.js";
import type { Emitter } from "./emitter.js";
import { helper } from "./helpers.js";
import { WATCH } from "./names.js";
import { emitInteger } from "./operands.js";
import { watchParameter } from "./watch.js";

function firstValueOf(emitter: Emitter, { node, type }: Field): CExpression {
  const inner = structOf(type);
  if (inner) return emitStandIn(emitter, inner);
  return emitInteger(emitter, plainestValue(node, type)).code;
}

export function emitStandIn(emitter: Emitter, struct: Struct): CExpression {
  const tag = emitter.nameOf(struct);
  const stem = tag.slice(emitter.prefix.length + 1);
  const name = emitter.standIns.get(struct) ?? emitter.watchScope.claim(`no_${stem}`);
  const standIn = addressOf(memberOf(word(WATCH), name));
  emitter.standIns.set(struct, name);
  const settings = fieldsToSet(struct).map((field) =>
    assignment(memberOf(standIn, emitter.nameOf(field)), firstValueOf(emitter, field)),
  );
  if (settings.length === 0) return standIn;
  const getter = helper(emitter, `no_${stem}`, (getterName) =>
    printDefinition({
      kind: "function",
      comment: ["For a function that has failed to return. Each field has a value of its type."],
      isStatic: true,
      declarator: { type: `struct ${tag} *`, name: getterName },
      parameters: [watchParameter(emitter)],
      body: [
        ...settings.map((expression) => ({ kind: "expression", expression }) as const),
        { kind: "return", value: standIn },
      ],
    }),
  );
  return call(getter, word(WATCH));
}
