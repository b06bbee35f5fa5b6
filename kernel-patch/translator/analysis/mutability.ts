// Finds the pointers that are written through. All others are `const` in C.
import type { Block, Expression, Field, Program, Routine, Table, Variable } from "../ir.js";
import { integer, itemOf } from "../ir-build.js";
import { arrayTypeOf, expressionsIn, statementsIn } from "../ir-tools.js";

/** Something that holds a pointer. A function holds its result. */
export type Holder = Variable | Field | Routine | Table;

/** The field of a local list holds the pointers that are its items. */
function pointersIn(array: Expression): Holder[] | undefined {
  return array.kind === "field" && arrayTypeOf(array).holdsPointers ? [array.field] : undefined;
}

/** The holders that must not be `const` if the struct or array is to be written to. */
function sourcesOf(expression: Expression): Holder[] {
  switch (expression.kind) {
    case "variable":
      return [expression.variable];
    case "field":
      // A list lies inside its struct, while C's `const` stops at a pointer.
      return expression.type.kind === "list" ? sourcesOf(expression.owner) : [expression.field];
    case "table":
      return [expression.table];
    case "item":
      return pointersIn(expression.array) ?? sourcesOf(expression.array);
    case "call":
      return [expression.routine];
    case "conditional":
      return [...sourcesOf(expression.whenTrue), ...sourcesOf(expression.whenFalse)];
    default:
      return [];
  }
}

export function findWritable(program: Program, bodyOf: (routine: Routine) => Block): ReadonlySet<Holder> {
  const writable = new Set<Holder>();
  const inflows = new Map<Holder, Holder[]>();
  const flow = (value: Expression, holder: Holder): void => {
    inflows.set(holder, [...(inflows.get(holder) ?? []), ...sourcesOf(value)]);
  };
  const flowInto = (value: Expression, array: Expression): void => {
    for (const holder of pointersIn(array) ?? []) flow(value, holder);
  };
  const write = (container: Expression): void => {
    for (const holder of sourcesOf(container)) writable.add(holder);
  };

  // C callers fill in the structs of a span through the same pointer.
  for (const field of program.structs.flatMap(({ fields }) => fields)) {
    if (field.type.kind === "span" && field.type.item.kind === "struct") writable.add(field);
  }

  for (const routine of program.routines) {
    for (const statement of statementsIn(bodyOf(routine))) {
      if (statement.kind === "declare" && statement.value) flow(statement.value, statement.variable);
      if (statement.kind === "return" && statement.value) flow(statement.value, routine);
      if ("list" in statement) write(statement.list);
      if (statement.kind === "sort")
        flowInto(itemOf(statement.node, statement.spare, integer(statement.node, 0)), statement.list);
      if (statement.kind === "append") flowInto(statement.item, statement.list);
      if (statement.kind !== "assign") continue;
      const { target } = statement;
      if (target.kind === "variable") flow(statement.value, target.variable);
      if (target.kind === "item") flowInto(statement.value, target.array);
      if (target.kind === "field") write(target.owner);
      if (target.kind === "item" || target.kind === "length") write(target.array);
    }
    for (const expression of expressionsIn(bodyOf(routine))) {
      if (expression.kind === "call")
        for (const [index, value] of expression.args.entries())
          flow(value, expression.routine.parameters[index]);
      if (expression.kind === "object") for (const { field, value } of expression.values) flow(value, field);
    }
  }

  // A set's iterator also visits what is added on the way.
  for (const holder of writable) for (const source of inflows.get(holder) ?? []) writable.add(source);
  return writable;
}
