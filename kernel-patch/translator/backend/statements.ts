import type { CBlock, CCase, CExpression, CStatement } from "../c/ast.js";
import { word } from "../c/build.js";
import { holds, promoted } from "../integer-types.js";
import type { Block, Case, Expression, Statement, StatementOf } from "../ir.js";
import { endsInJump } from "../ir-tools.js";
import { emitAction } from "./actions.js";
import type { Emitter } from "./emitter.js";
import { emitCondition, emitExpression } from "./expressions.js";
import { declareLocals } from "./locals.js";
import { withSimpleHead } from "./loop-heads.js";
import { Scope } from "./names.js";
import { emitInteger } from "./operands.js";
import { cast } from "./values.js";

/** The kernel's style has no `else` after a jump. */
function withoutNeedlessElse(block: Block): Block {
  return block.flatMap((statement) =>
    statement.kind === "if" && endsInJump(statement.whenTrue)
      ? [{ ...statement, whenFalse: [] }, ...withoutNeedlessElse(statement.whenFalse)]
      : [statement],
  );
}

function emitLoop(emitter: Emitter, loop: StatementOf<"loop">, scope: Scope): CStatement {
  const condition = loop.condition && emitCondition(emitter, loop.condition);
  const body = emitBlock(emitter, loop.body, new Scope(scope));
  if (loop.form !== "for") return { kind: loop.form, condition: condition ?? word("true"), body };
  const [start, step] = [loop.start, loop.step].map((block) =>
    block.flatMap((statement) => emitAction(emitter, statement)),
  );
  if (condition && start.length === 0 && step.length === 0) return { kind: "while", condition, body };
  return { kind: "for", start, condition, step, body };
}

/** C converts the labels to the type of the subject, so that type must hold them all. */
function emitSubject(emitter: Emitter, subject: Expression, cases: readonly Case[]): CExpression {
  if (subject.type.kind !== "integer") return emitExpression(emitter, subject);
  const value = emitInteger(emitter, subject);
  const holdsLabels = cases.every(({ labels }) =>
    labels.every((label) => holds(promoted(value.type), emitter.rangeOf(label))),
  );
  return (holdsLabels ? value : cast(value, "s64", emitter.rangeOf(subject))).code;
}

function emitCase(
  emitter: Emitter,
  { comment, labels, isDefault, body: written }: Case,
  scope: Scope,
): CCase {
  const body = withoutNeedlessElse(written);
  return {
    comment: emitter.prose(comment),
    labels: [
      ...labels.map((label) => emitExpression(emitter, label)),
      ...(isDefault ? ["default" as const] : []),
    ],
    body: emitBlock(emitter, endsInJump(body) ? body : [...body, { kind: "break" }], new Scope(scope)),
  };
}

function emitStatement(emitter: Emitter, statement: Statement, scope: Scope): CStatement[] {
  const nested = (block: Block): CBlock => emitBlock(emitter, block, new Scope(scope));
  switch (statement.kind) {
    case "if":
      return [
        {
          kind: "if",
          condition: emitCondition(emitter, statement.condition),
          whenTrue: nested(statement.whenTrue),
          whenFalse: nested(statement.whenFalse),
        },
      ];
    case "loop":
      return [emitLoop(emitter, statement, scope)];
    case "switch": {
      const { subject, cases } = statement;
      return [
        {
          kind: "switch",
          subject: emitSubject(emitter, subject, cases),
          cases: cases.map((one) => emitCase(emitter, one, scope)),
        },
      ];
    }
    case "block":
      return [{ kind: "block", body: nested(statement.body) }];
    case "return":
      return [{ kind: "return", value: statement.value && emitExpression(emitter, statement.value) }];
    case "goto":
    case "label":
      return [{ kind: statement.kind, label: statement.label }];
    case "break":
    case "continue":
    case "remark":
      return [{ kind: statement.kind }];
    default:
      return emitAction(emitter, statement).map((expression) => ({ kind: "expression", expression }));
  }
}

/** The declarations that open a block keep their values. Later ones move up and leave an assignment. */
export function emitBlock(emitter: Emitter, written: Block, scope: Scope): CBlock {
  const block = withoutNeedlessElse(written).flatMap((each) =>
    each.kind === "loop" ? withSimpleHead(emitter, each) : [each],
  );
  const declarators = declareLocals(emitter, block, scope);
  const declarations: CStatement[] = [];
  const statements: CStatement[] = [];
  for (const statement of block) {
    const comment = emitter.prose(statement.comment);
    const declarator = statement.kind === "declare" && declarators.get(statement.variable);
    const opensSection = statement.spaced && declarations.length > 0;
    if (declarator && (!statement.value || (statements.length === 0 && !opensSection))) {
      const value = statement.value && emitExpression(emitter, statement.value);
      declarations.push({
        kind: "declaration",
        comment,
        declarator,
        value: value?.kind === "initializer" ? { ...value, type: undefined } : value,
      });
      declarators.delete(statement.variable);
    } else {
      const [first, ...rest] = emitStatement(emitter, statement, scope);
      statements.push({ ...first, comment, spaced: statement.spaced }, ...rest);
    }
  }
  const moved = [...declarators.values()].map(
    (declarator): CStatement => ({ kind: "declaration", declarator }),
  );
  return [...declarations, ...moved, ...statements];
}
