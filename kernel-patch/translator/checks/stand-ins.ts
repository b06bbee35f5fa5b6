// A function that fails must still return something. With a spare struct for that, its callers need no test for NULL.
import { sizeOfStruct } from "../analysis/sizes.js";
import type { Field, Program, Struct, Type } from "../ir.js";
import { mayBeAbsent } from "../ir-tools.js";

/** They are in the watch, which may be on the stack. */
const MOST_BYTES = 640;

/** The struct that a value of this type always points to. */
export function structOf(type: Type): Struct | undefined {
  return type.kind === "struct" && !mayBeAbsent(type) ? type.struct : undefined;
}

/** The fields for which zero is no value of their type. */
export function fieldsToSet({ fields }: Struct): Field[] {
  return fields.filter(({ type }) => {
    if (type.kind !== "integer") return structOf(type) !== undefined;
    const { range, names } = type;
    return names
      ? !Object.values(names).includes(0)
      : range !== undefined && (range.min > 0 || range.max < 0);
  });
}

/**
 * A struct and those that it must point to, or nothing if it can have no stand-in. Each failure sets the fields anew,
 * so they must be ones that the model cannot have changed, and counted on.
 */
function familyOf(struct: Struct, owners: readonly Struct[] = []): Struct[] | undefined {
  const family = [struct];
  for (const { type, readonly } of fieldsToSet(struct)) {
    const inner = structOf(type);
    if (!readonly || (type.kind === "integer" && type.names) || (inner && owners.includes(inner)))
      return undefined;
    const more = inner ? familyOf(inner, [...owners, struct]) : [];
    if (!more) return undefined;
    family.push(...more);
  }
  return family;
}

/** The structs that may have a stand-in. Any other is returned as NULL. */
export function planStandIns({ routines }: Program): ReadonlySet<Struct> {
  let chosen = new Set<Struct>();
  for (const struct of new Set(routines.flatMap(({ returns }) => structOf(returns) ?? []))) {
    const wider = new Set([...chosen, ...(familyOf(struct) ?? [])]);
    if ([...wider].reduce((bytes, each) => bytes + sizeOfStruct(each), 0) <= MOST_BYTES) chosen = wider;
  }
  return chosen;
}
