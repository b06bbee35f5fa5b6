// From a model's types to its schema.
import { MAX_CPUS, MAX_TASKS } from "../../model/core/limits.js";
import { MOVE_INPUTS, namesOf, QUEUE_INPUTS, TASK_INPUTS } from "../../model/schema/catalogue.js";
import type { Param, Scalar, ScalarType, Schema } from "../../model/schema/schema.js";
import { parseScalar } from "../../model/schema/values.js";
import type { FieldLayout, Layout } from "../translator/layout.js";
import { SUPPLIED } from "./contract.js";
import { dataOf, enumOf, fieldOf, fieldsOf, holdsPointer, memoryOf, valuesOf } from "./declarations.js";

/** An enum's member may be given by its value, by its name, or as `Variant.Name`. */
function defaultOf(layout: Layout, { type, defaultText }: FieldLayout, own: ScalarType): Scalar | undefined {
  const text = defaultText?.replace(/^["'`]+|["'`.,;]+$/g, "");
  const named =
    type.kind === "integer"
      ? Object.entries(type.names ?? {}).find(([name]) => name === text?.split(".").at(-1))
      : undefined;
  if (named) return named[1];
  if (text === undefined || type.kind !== "enum") return text && parseScalar(text, own);
  const members = enumOf(layout, type.name)?.members ?? [];
  const member =
    members.find(({ value }) => value === text) ??
    members.find(({ name }) => text === name || text === `${type.name}.${name}`);
  return member?.value ?? text;
}

/** The first release's copies have no `@default`, so they inherit. */
function paramsOf(layout: Layout, inherited: readonly Param[]): Param[] {
  return fieldsOf(layout, "Params").flatMap((field) =>
    dataOf(layout, [field]).flatMap(({ name, cName, type }): Param[] => {
      if (type.kind === "list" || type.kind === "struct") return [];
      const value = defaultOf(layout, field, type) ?? inherited.find((each) => each.name === name)?.default;
      return [{ name, cName, type, default: value }];
    }),
  );
}

export function limitsOf(layout: Layout): Schema["limits"] {
  const most = (struct: string, field: string, of: "itself" | "item" = "itself"): number => {
    const type = fieldOf(layout, struct, field)?.type;
    const measured = of === "item" && type?.kind === "list" ? type.item : type;
    return measured && "max" in measured ? measured.max : Infinity;
  };
  const cpus = Math.min(
    ...[most("Interval", "queues"), most("State", "intensive"), most("State", "window", "item")],
    ...[most("Runqueue", "cpu"), most("Task", "cpu"), most("State", "intensive", "item")].map(
      (cpu) => cpu + 1,
    ),
    ...[most("Interval", "online"), most("Task", "allowed")].map((words) => 32 * words),
  );
  return {
    cpus: Math.min(cpus, MAX_CPUS),
    tasks: Math.min(most("Runqueue", "tasks"), MAX_TASKS),
    actions: most("Decision", "actions"),
  };
}

/** It makes sense only of a layout in which `interfaceProblems` finds none. */
export function deriveSchema(layout: Layout, inherited: readonly Param[]): Schema {
  const declared = <Name extends string>(struct: string, table: Readonly<Record<Name, unknown>>): Name[] =>
    namesOf(table).filter((name) => {
      const field = fieldOf(layout, struct, name);
      return field !== undefined && (field.readonly || struct === "Move");
    });
  const zeroed = (struct: string) =>
    dataOf(
      layout,
      fieldsOf(layout, struct).filter(
        ({ name, readonly, type }) =>
          (!readonly || type.kind === "list") && !Object.hasOwn(SUPPLIED[struct] ?? {}, name),
      ),
    );
  const state = fieldsOf(layout, "State").filter(({ type }) => !holdsPointer(layout, type));
  return {
    params: paramsOf(layout, inherited),
    state: dataOf(layout, state),
    memory: dataOf(layout, memoryOf(layout)?.fields ?? []),
    inputs: {
      task: declared("Task", TASK_INPUTS),
      queue: declared("Runqueue", QUEUE_INPUTS),
      move: declared("Move", MOVE_INPUTS),
    },
    zeroed: {
      state: zeroed("State"),
      interval: zeroed("Interval"),
      queue: zeroed("Runqueue"),
      task: zeroed("Task"),
      decision: zeroed("Decision"),
    },
    marks: valuesOf(layout, "Mark"),
    ops: valuesOf(layout, "Op"),
    stops: valuesOf(layout, "Stop"),
    limits: limitsOf(layout),
  };
}
