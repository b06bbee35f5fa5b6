// Fields that do not hold what their author may think. Copies with such fields have always loaded.
import type { FieldLayout, Layout } from "../translator/layout.js";
import { CATALOGUE, isSupplied } from "./contract.js";
import { entryOf, fieldOf, fieldsOf, holdsPointer, memoryOf, type Remark } from "./declarations.js";

/** The structs that start each step at zero, and how to keep a field of each. */
const WAYS_TO_KEEP: Readonly<Record<string, string>> = {
  Task: "declare it in an interface TaskMemory, and give Task a `readonly memory: TaskMemory`",
  Runqueue: "move it to State, as a List with an item for each CPU",
  Interval: "move it to State",
  Decision: "keep a copy in State",
};

/** Such a list cannot be emptied, so a step that fills it has no other way to start. */
function onlyGrows({ type }: FieldLayout): boolean {
  return type.kind === "list" && type.item.kind === "struct";
}

function doubtAbout(struct: string, field: FieldLayout, mayBeRead: boolean): string | undefined {
  const name = `${struct}.${field.name}`;
  if (!field.isWritten) {
    const isInput = Object.hasOwn(CATALOGUE[struct] ?? {}, field.name);
    const remedy = isInput
      ? "To get the input of that name, declare it readonly"
      : "Assign to it, or remove it";
    return `nothing writes ${name}, so it is always zero. ${remedy}.`;
  }
  if (mayBeRead || onlyGrows(field)) return undefined;
  return (
    `${name} is read before the step has written it, and everything outside State is zeroed at each step. ` +
    `To keep it from step to step, ${WAYS_TO_KEEP[struct]}. If zero is meant, assign that first.`
  );
}

function earlyReads(layout: Layout): Remark[] {
  const kept = ["State", memoryOf(layout)?.name];
  const { firstReads = [] } = entryOf(layout, "balance") ?? {};
  return firstReads.flatMap(({ struct, field: name, place }) => {
    const field = fieldOf(layout, struct, name);
    const persists = kept.includes(struct);
    if (field === undefined || !(persists || Object.hasOwn(WAYS_TO_KEEP, struct))) return [];
    const isGiven = isSupplied(struct, field) || field.type.kind === "struct";
    if (isGiven || (!persists && field.readonly && field.type.kind !== "list")) return [];
    // Nobody takes the interface's own fields, such as Task.moved, for ones that are kept.
    const message = doubtAbout(struct, field, persists || field.isOfFramework);
    return message === undefined ? [] : [{ place, message }];
  });
}

function stalePointers(layout: Layout): Remark[] {
  return fieldsOf(layout, "State")
    .filter(({ type }) => holdsPointer(layout, type))
    .map(({ name, place }) => ({
      place,
      message: `State.${name} points into one step, and means nothing in the next. Keep a pid or a CPU.`,
    }));
}

export function persistenceWarnings(layout: Layout): Remark[] {
  return [...earlyReads(layout), ...stalePointers(layout)];
}
