// The head of a `for` holds only expressions, so a start or a step with a check in it moves out.
import type { Block, Statement, StatementOf } from "../ir.js";
import { inPlaceOf, mapBlocks } from "../ir-rewrite.js";
import { isAction } from "./actions.js";
import type { Emitter } from "./emitter.js";

/** Replaces the `continue`s that belong to a loop with this body. */
function redirect(body: Block, jump: () => Statement): Block {
  return body.map((statement) => {
    if (statement.kind === "continue") return { ...statement, ...jump() };
    return statement.kind === "loop" ? statement : mapBlocks(statement, (block) => redirect(block, jump));
  });
}

function withStepInBody(emitter: Emitter, loop: StatementOf<"loop">): StatementOf<"loop"> {
  let label: string | undefined;
  const body = redirect(loop.body, () => {
    label ??= emitter.labels.claim("next");
    return { kind: "goto", label };
  });
  const [first, ...rest] = [...(label ? [{ kind: "label", label } as const] : []), ...loop.step];
  return { ...loop, step: [], body: [...body, { ...first, spaced: !label && body.length > 1 }, ...rest] };
}

export function withSimpleHead(emitter: Emitter, written: StatementOf<"loop">): Block {
  const fitsInHead = written.step.every((each) => isAction(each) && each.kind !== "declare");
  const loop = fitsInHead ? written : withStepInBody(emitter, written);
  return loop.start.every(isAction) ? [loop] : inPlaceOf(loop, [...loop.start, { ...loop, start: [] }]);
}
