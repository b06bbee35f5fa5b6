import type { Invariants } from "../../../model/balancer/invariants.js";
import { InconclusiveError } from "../../../model/basics/errors.js";
import type { Backend, Subject } from "../backends/backend.js";
import { nativeBackend } from "../backends/native.js";
import type { Failure } from "../comparison/comparison.js";
import type { Reference } from "../comparison/reference.js";
import type { Fault, FaultKind } from "../comparison/result.js";
import { type Case, caseOf } from "./case.js";
import { Prober } from "./prober.js";
import { shrink } from "./shrink.js";

export interface ShrinkContext {
  readonly reference: Reference;
  readonly backend: Backend;
  readonly subject: Subject;
  readonly invariants?: Invariants;
}

export interface Shown {
  readonly example: Case;
  readonly fault: Fault;
}

const SHRINK_SECONDS = 20;
/** Shrinking meets many hangs, on small cases, so it waits this share of the usual time for each. */
const HANG_SHARE = 1 / 40;

/** The first example that fails as it would in a run of its own. */
async function firstToFail(context: ShrinkContext, examples: readonly Case[]): Promise<Shown | undefined> {
  const prober = new Prober(context.reference, context.backend, context.invariants);
  for (const example of examples) {
    const fault = await prober.faultOf(example).finally(() => prober.stop());
    if (fault !== undefined) return { example, fault };
  }
  return undefined;
}

/** The first of `starts` that fails, shrunk, in a list of one. */
async function shrunk(context: ShrinkContext, starts: readonly Case[], kind: FaultKind): Promise<Case[]> {
  const { reference, backend, invariants } = context;
  const impatient = { ...backend, hangMs: backend.hangMs * HANG_SHARE, slowdown: backend.slowdown / 5 };
  const prober = new Prober(reference, kind === "hang" ? impatient : backend, invariants);
  try {
    for (const start of starts) {
      const kindOf = async (example: Case): Promise<string | undefined> => {
        // A fault that takes several intervals may live in the C's memory, which must not carry over.
        if (start.intervals.length > 1) await prober.stop();
        const fault = await prober.faultOf(example);
        return fault && `${fault.kind} ${fault.place}`;
      };
      const first = await kindOf(start);
      if (first === undefined) continue;
      return [
        await shrink(
          start,
          async (example) => (await kindOf(example)) === first,
          reference.kit.schema,
          SHRINK_SECONDS,
        ),
      ];
    }
    return [];
  } finally {
    await prober.stop();
  }
}

async function shrunkNatively(
  context: ShrinkContext,
  starts: readonly Case[],
  kind: FaultKind,
): Promise<Case[]> {
  try {
    return await shrunk({ ...context, backend: await nativeBackend(context.subject) }, starts, kind);
  } catch (error) {
    if (error instanceof InconclusiveError) return [];
    throw error;
  }
}

/** The smallest case found that fails by itself, if any does. */
export async function smallestCase(
  { fault, steps }: Failure,
  context: ShrinkContext,
): Promise<Shown | undefined> {
  // One step with its state is enough, unless the C keeps state that no header holds.
  const { schema } = context.reference.kit;
  const starts = [caseOf(steps.slice(-1), schema), ...(steps.length > 1 ? [caseOf(steps, schema)] : [])];
  // A guest takes seconds to boot after each crash, so a host process stands in for it if it can.
  if (context.backend.name === "module") {
    const shown = await firstToFail(context, await shrunkNatively(context, starts, fault.kind));
    if (shown !== undefined) return shown;
  }
  return firstToFail(context, [...(await shrunk(context, starts, fault.kind)), ...starts]);
}
