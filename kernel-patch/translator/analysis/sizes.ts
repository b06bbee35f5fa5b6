import { type Diagnostic, diagnostic } from "../diagnostics.js";
import { bytesOf, storageFor } from "../integer-types.js";
import type { Program, Routine, Struct, Type } from "../ir.js";
import { calleesIn, expressionsIn, statementsIn } from "../ir-tools.js";
import { S32 } from "../range.js";

/** Half of the frame at which a 32-bit kernel's build warns, which leaves room for plain variables. */
const FRAME_LIMIT = 512;
/** A quarter of a 64-bit kernel's stack, for the frames of the longest chain of calls. */
const STACK_LIMIT = 4096;
const WORD = 8;
/** A return address, saved registers and hidden parameters. */
const CALL_BYTES = 10 * WORD;

export function sizeOfStruct(struct: Struct): number {
  return struct.fields.reduce((sum, { type }) => sum + Math.ceil(sizeOf(type) / WORD) * WORD, 0);
}

/** An upper bound, on any architecture. */
export function sizeOf(type: Type): number {
  if (type.kind === "integer" && type.range) return bytesOf(storageFor(type.range));
  if (type.kind === "boolean") return 1;
  if (type.kind === "span") return 2 * WORD;
  if (type.kind !== "list") return WORD;
  const { item, capacity, holdsPointers } = type;
  return (
    WORD +
    capacity.value * (item.kind === "struct" && !holdsPointers ? sizeOfStruct(item.struct) : sizeOf(item))
  );
}

function bytesOfObjects({ body }: Routine): number {
  return expressionsIn(body).reduce(
    (sum, each) => sum + (each.kind === "object" ? sizeOfStruct(each.struct) : 0),
    0,
  );
}

/** As if no variable had a register. */
function bytesOfVariables({ parameters, body }: Routine): number {
  const locals = statementsIn(body).filter(({ kind }) => kind === "declare");
  return CALL_BYTES + WORD * (parameters.length + locals.length);
}

/** The first functions at which the bytes along a chain of calls pass a limit. */
function checkChains(
  name: "large-frame" | "deep-calls",
  routines: readonly Routine[],
  bytesOf: (routine: Routine) => number,
  limit: number,
): Diagnostic[] {
  const depths = new Map<Routine, number>();
  return routines.flatMap((routine) => {
    const deepest = calleesIn(routine.body).reduce(
      (most, callee) => Math.max(most, depths.get(callee) ?? 0),
      0,
    );
    const bytes = bytesOf(routine) + deepest;
    depths.set(routine, bytes);
    return bytes > limit && deepest <= limit ? [diagnostic(name, routine.node, bytes, limit)] : [];
  });
}

export function checkSizes({ structs, scratch, routines }: Program): Diagnostic[] {
  const large = structs.filter((struct) => sizeOfStruct(struct) > S32.max);
  const largest = scratch.fields.toSorted((one, other) => sizeOf(other.type) - sizeOf(one.type)).slice(0, 1);
  return [
    ...[...large, ...(sizeOfStruct(scratch) > S32.max ? largest : [])].map(({ node }) =>
      diagnostic("large-struct", node),
    ),
    // The compiler may inline a whole chain of calls into one frame, so callees count too.
    ...checkChains("large-frame", routines, bytesOfObjects, FRAME_LIMIT),
    ...checkChains("deep-calls", routines, bytesOfVariables, STACK_LIMIT),
  ];
}
