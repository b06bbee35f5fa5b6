// A function that fails must still return something. With a spare struct for that, its callers need no test for NULL.
import { findWrittenFields } from "../analysis/first-reads.js";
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
function familyOf(struct: Struct, written: ReadonlySet<Field>): ReadonlySet<Struct> | undefined {
  const done = new Set<Struct>();
  const admits = (member: Struct, owners: readonly Struct[]): boolean => {
    if (done.has(member)) return true;
    const canBeSet = (field: Field): boolean => {
      const inner = structOf(field.type);
      if (written.has(field) || (field.type.kind === "integer" && field.type.names)) return false;
      return !inner || admits(inner, [...owners, member]);
    };
    if (owners.includes(member) || !fieldsToSet(member).every(canBeSet)) return false;
    done.add(member);
    return true;
  };
  return admits(struct, []) ? done : undefined;
}

/** The structs that may have a stand-in. Any other is returned as NULL. */
export function planStandIns(program: Program): ReadonlySet<Struct> {
  const written = findWrittenFields(program);
  let chosen = new Set<Struct>();
  for (const struct of new Set(program.routines.flatMap(({ returns }) => structOf(returns) ?? []))) {
    const wider = new Set([...chosen, ...(familyOf(struct, written) ?? [])]);
    if ([...wider].reduce((bytes, each) => bytes + sizeOfStruct(each), 0) <= MOST_BYTES) chosen = wider;
  }
  return chosen;
}
