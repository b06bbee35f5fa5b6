// The C of the checks, the budget and the pauses. model/balancer/watch.ts is the twin of the first two.
import type { CDeclarator, CDefinition, CExpression } from "../c/ast.js";
import { call, memberOf, word } from "../c/build.js";
import { EFFORT_TO_PAUSE } from "../checks/pauses.js";
import type { ExpressionOf, Routine } from "../ir.js";
import type { Emitter } from "./emitter.js";
import { helper } from "./helpers.js";
import { SCRATCH, WATCH } from "./names.js";

const LONGEST_BATCH = 64;

export const SPENT: CExpression = memberOf(word(WATCH), "spent");
export const FAILED_AT: CExpression = memberOf(word(WATCH), "failed_at");

export function defineWatch(emitter: Emitter): CDefinition {
  const { watchTag } = emitter;
  const standIns = [...emitter.standIns].map(([struct, name], index) => ({
    comment: index === 0 ? ["A function that fails returns one of these, and not NULL."] : [],
    type: `struct ${emitter.nameOf(struct)}`,
    name,
  }));
  return {
    kind: "struct",
    name: watchTag,
    comment: [
      "Watches over one call, for what could not be proved. The caller sets the budget, may set pause, and zeroes the rest.",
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
      {
        comment: [
          "If set, it is called every few milliseconds, and may sleep. By returning false it makes the call fail.",
        ],
        type: "bool",
        name: `(*pause)(struct ${watchTag} *watch)`,
      },
      { comment: ["Since the last pause, in simple operations."], type: "u32", name: "effort" },
      ...standIns,
    ],
  };
}

export function watchParameter({ watchTag }: Emitter): CDeclarator {
  return { type: `struct ${watchTag} *`, name: WATCH };
}

export function hiddenParameters(emitter: Emitter, routine: Routine): CDeclarator[] {
  const { watch, scratch } = emitter.checked.needsOf(routine);
  return [
    ...(watch ? [watchParameter(emitter)] : []),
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

function pauseHelper(emitter: Emitter): string {
  const fails = failsHelper(emitter);
  return helper(
    emitter,
    "pause_fails",
    (name) => `static noinline bool ${name}(struct ${emitter.watchTag} *watch)
{
	if (watch->failed_at || (watch->pause && !watch->pause(watch))) {
		/* Still due, so that every loop around this one ends too. */
		watch->effort = ${EFFORT_TO_PAUSE};
		return ${fails}(watch, true, "a pause");
	}
	watch->effort = 0;
	return false;
}`,
  );
}

function interruptedHelper(emitter: Emitter): string {
  const pauseFails = pauseHelper(emitter);
  return helper(
    emitter,
    "interrupted",
    (name) => `/* Counts the most that a round can take, and offers the caller a pause when one is due. */
static __always_inline bool ${name}(struct ${emitter.watchTag} *watch, u32 effort)
{
	watch->effort += effort;
	return unlikely(watch->effort >= ${EFFORT_TO_PAUSE}) && ${pauseFails}(watch);
}`,
  );
}

function roundInterruptedHelper(emitter: Emitter): string {
  const interrupted = interruptedHelper(emitter);
  return helper(
    emitter,
    "round_interrupted",
    (name) => `/* Counts for a batch of rounds at its first, which keeps a store out of the others. */
static __always_inline bool ${name}(struct ${emitter.watchTag} *watch, u32 round, u32 effort)
{
	u32 batch = effort < ${EFFORT_TO_PAUSE / LONGEST_BATCH} ? ${LONGEST_BATCH} : ${EFFORT_TO_PAUSE} / effort;

	return unlikely(round % batch == 0) && ${interrupted}(watch, batch * effort);
}`,
  );
}

function overspendsHelper(emitter: Emitter): string {
  const [fails, interrupted] = [failsHelper(emitter), interruptedHelper(emitter)];
  return helper(
    emitter,
    "overspends",
    (name) => `/*
 * Pays for a round of a loop. One that is inside others may overdraw, by its
 * depth, so that the blame falls on the loop that does not end.
 */
static __always_inline bool
${name}(struct ${emitter.watchTag} *watch, u32 price, u32 depth, u32 effort, const char *place)
{
	u64 limit = watch->budget + depth * (watch->budget >> 3);

	watch->spent += price;
	return ${fails}(watch, watch->spent > limit, place) || ${interrupted}(watch, effort);
}`,
  );
}

export function emitFails(emitter: Emitter, condition: CExpression, place: string): CExpression {
  return call(failsHelper(emitter), word(WATCH), condition, word(`"${place}"`));
}

export function emitOverspends(
  emitter: Emitter,
  { price, depth, effort, place }: ExpressionOf<"overspends">,
): CExpression {
  return call(
    overspendsHelper(emitter),
    ...[WATCH, price, depth, effort, `"${place}"`].map(String).map(word),
  );
}

export function emitInterrupted(
  emitter: Emitter,
  { effort, counter }: ExpressionOf<"interrupted">,
): CExpression {
  if (!counter || effort === EFFORT_TO_PAUSE)
    return call(interruptedHelper(emitter), word(WATCH), word(`${effort}`));
  return call(roundInterruptedHelper(emitter), ...[WATCH, emitter.nameOf(counter), `${effort}`].map(word));
}

export function emitFailed(emitter: Emitter): CExpression {
  return call(emitter.from("compiler", "unlikely"), FAILED_AT);
}
