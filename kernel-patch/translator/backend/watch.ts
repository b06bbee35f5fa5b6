// The C of the checks and the budget. model/balancer/watch.ts is its twin.
import type { CDeclarator, CDefinition, CExpression } from "../c/ast.js";
import { call, memberOf, not, word } from "../c/build.js";
import type { ExpressionOf, Routine } from "../ir.js";
import type { Emitter } from "./emitter.js";
import { helper } from "./helpers.js";
import { SCRATCH, WATCH } from "./names.js";

export const SPENT: CExpression = memberOf(word(WATCH), "spent");

export function defineWatch({ watchTag }: Emitter): CDefinition {
  return {
    kind: "struct",
    name: watchTag,
    comment: [
      "Watches over one call, for what could not be proved. The caller sets the budget and zeroes the rest.",
      "A function that fails returns at once, with a value that is safe to go on with, and the call soon ends. " +
        "Then its result means nothing, and nor does anything that it wrote.",
    ],
    members: [
      { comment: ["In rounds of loops."], type: "u64", name: "budget" },
      { comment: [], type: "u64", name: "spent" },
      {
        comment: ["The line of the model that failed first, if any."],
        type: "const char *",
        name: "failed_at",
      },
    ],
  };
}

export function hiddenParameters(emitter: Emitter, routine: Routine): CDeclarator[] {
  const { watch, scratch } = emitter.checked.needsOf(routine);
  return [
    ...(watch ? [{ type: `struct ${emitter.watchTag} *`, name: WATCH }] : []),
    ...(scratch ? [{ type: `struct ${emitter.nameOf(emitter.program.scratch)} *`, name: SCRATCH }] : []),
  ];
}

export function hiddenArguments(emitter: Emitter, routine: Routine): CExpression[] {
  return hiddenParameters(emitter, routine).map(({ name }) => word(name));
}

function failsHelper(emitter: Emitter): string {
  emitter.from("compiler", "likely");
  return helper(
    emitter,
    "fails",
    (name) => `/* Notes a failure, and takes the budget away so that the loops which test it end. */
static __always_inline bool ${name}(struct ${emitter.watchTag} *watch, bool condition, const char *place)
{
	if (likely(!condition))
		return false;
	if (!watch->failed_at)
		watch->failed_at = place;
	watch->budget = 0;
	return true;
}`,
  );
}

function overspendsHelper(emitter: Emitter): string {
  const fails = failsHelper(emitter);
  return helper(
    emitter,
    "overspends",
    (name) => `/*
 * Pays for a round of a loop. One that is inside others may overdraw, by its
 * depth, so that the blame falls on the loop that does not end.
 */
static __always_inline bool
${name}(struct ${emitter.watchTag} *watch, u32 price, u32 depth, const char *place)
{
	watch->spent += price;
	return ${fails}(watch, watch->spent > watch->budget + depth * (watch->budget >> 3), place);
}`,
  );
}

export function emitFails(emitter: Emitter, condition: CExpression, place: string): CExpression {
  return call(failsHelper(emitter), word(WATCH), condition, word(`"${place}"`));
}

export function emitOverspends(
  emitter: Emitter,
  { price, depth, place }: ExpressionOf<"overspends">,
): CExpression {
  return call(overspendsHelper(emitter), ...[WATCH, `${price}`, `${depth}`, `"${place}"`].map(word));
}

export function emitFailed(emitter: Emitter, result: CExpression | undefined): CExpression {
  return call(
    emitter.from("compiler", "unlikely"),
    result ? not(result) : memberOf(word(WATCH), "failed_at"),
  );
}
