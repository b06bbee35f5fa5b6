import { refuse, text } from "../../model/basics/value-checks.js";

/** What users call. Their arguments may be anything. */
export type ReplFunctions = Readonly<Record<string, (...given: unknown[]) => unknown>>;

export function pathOf(value: unknown, field: string): string {
  const path = text(value, field);
  return path === "" || path === "-" ? refuse(field, `expected a name, found "${path}"`) : path;
}
