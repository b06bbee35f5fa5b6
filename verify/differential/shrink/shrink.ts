import type { Schema } from "../../../model/schema/schema.js";
import type { Case } from "./case.js";
import { PASSES } from "./passes.js";

type Predicate = (example: Case) => Promise<boolean>;

async function firstFailing(
  candidates: Iterable<Case>,
  fails: Predicate,
  deadline: number,
): Promise<Case | undefined> {
  for (const candidate of candidates) {
    if (Date.now() > deadline) break;
    if (await fails(candidate)) return candidate;
  }
  return undefined;
}

/** The simplest failing case that the passes reach from `example` within the time. */
export async function shrink(
  example: Case,
  fails: Predicate,
  schema: Schema,
  seconds: number,
): Promise<Case> {
  const deadline = Date.now() + 1000 * seconds;
  let best = example;
  for (let before: Case | undefined; before !== best; ) {
    before = best;
    for (const pass of PASSES) {
      for (
        let next: Case | undefined = best;
        next;
        next = await firstFailing(pass(best, schema), fails, deadline)
      )
        best = next;
    }
  }
  return best;
}
