// Object literals live on the stack in C. Fields that hold pointers are never reassigned, so a
// pointer to one can outlive it in only two ways: as a result, or inside an appended item.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Program, Routine, Struct } from "../ir.js";
import { embeddedIn, operandsOf, statementsIn } from "../ir-tools.js";

function withEmbedded(struct: Struct): Struct[] {
  return [struct, ...embeddedIn(struct).flatMap(withEmbedded)];
}

/** The types of the structs that lie in a function's frame. */
function structsOnStack({ body }: Routine): Struct[] {
  return body.flatMap((statement) =>
    statement.kind === "declare" && statement.value?.kind === "object"
      ? withEmbedded(statement.value.struct)
      : [],
  );
}

function checkRoutine(routine: Routine, onAnyStack: readonly Struct[]): Diagnostic[] {
  const own = structsOnStack(routine);
  return statementsIn(routine.body).flatMap((statement) => {
    if (statement.kind === "return" && statement.value?.type.kind === "struct") {
      const { struct } = statement.value.type;
      return own.includes(struct) ? [diagnostic("escape", statement.value.node, struct.name)] : [];
    }
    // A local list, which holds pointers, ends with its function.
    if (statement.kind !== "append" || statement.item.kind !== "object") return [];
    return operandsOf(statement.item).flatMap(({ node, type }) => {
      // A span parameter may be a view of a list, on the stack or about to change.
      if (type.kind === "span") return [diagnostic("escape", node, "span")];
      return type.kind === "struct" && onAnyStack.includes(type.struct)
        ? [diagnostic("escape", node, type.struct.name)]
        : [];
    });
  });
}

export function checkEscapes({ routines }: Program): Diagnostic[] {
  const onAnyStack = routines.flatMap(structsOnStack);
  return routines.flatMap((routine) => checkRoutine(routine, onAnyStack));
}
