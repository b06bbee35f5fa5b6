// From a model's types to its schema.
import { MAX_CPUS, MAX_TASKS } from "../../model/core/policy.js";
import { MOVE_INPUTS, namesOf, QUEUE_INPUTS, TASK_INPUTS } from "../../model/schema/catalogue.js";
import { MOVE_BASICS } from "../../model/schema/move.js";
import type { Figure, Param, Result, Scalar, ScalarType, Schema } from "../../model/schema/schema.js";
import { parseScalar } from "../../model/schema/values.js";
import type { FieldLayout, Layout } from "../translator/layout.js";
import { EQUATIONS, isSupplied } from "./contract.js";
import {
  dataOf,
  entryOf,
  enumOf,
  fieldOf,
  fieldsOf,
  holdsPointer,
  memoryOf,
  valuesOf,
} from "./declarations.js";
import { docsOf } from "./policy-docs.js";
import { inheritedFigures, inheritedParams, withInheritedDocs } from "./stored-copies.js";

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

export function hasEquations(layout: Layout): boolean {
  return Object.keys(EQUATIONS).every((name) => entryOf(layout, name));
}

export function paramsOf(layout: Layout, shipped?: Schema): Param[] {
  const inherited = inheritedParams(layout, shipped);
  return fieldsOf(layout, "Params").flatMap((field) =>
    dataOf(layout, [field]).flatMap(({ name, cName, type }): Param[] => {
      if (type.kind === "list" || type.kind === "struct") return [];
      const value = defaultOf(layout, field, type) ?? inherited.find((each) => each.name === name)?.default;
      return [{ name, cName, type, default: value }];
    }),
  );
}

/** The most CPUs or tasks that one field's type allows. */
interface Bound {
  readonly of: "cpus" | "tasks" | "actions";
  readonly struct: string;
  readonly field: string;
  readonly most: number;
}

export function boundsOf(layout: Layout): Bound[] {
  const bound = (of: Bound["of"], path: string, scale = (max: number): number => max): Bound => {
    const [struct, field, item] = path.split(".");
    const type = fieldOf(layout, struct, field)?.type;
    const measured = item && type?.kind === "list" ? type.item : type;
    return { of, struct, field, most: measured && "max" in measured ? scale(measured.max) : Infinity };
  };
  return [
    ...["Interval.queues", "State.intensive", ...(hasEquations(layout) ? ["State.window.item"] : [])].map(
      (path) => bound("cpus", path),
    ),
    ...["Runqueue.cpu", "Task.cpu", "State.intensive.item"].map((path) =>
      bound("cpus", path, (cpu) => cpu + 1),
    ),
    ...["Interval.online", "Task.allowed"].map((path) => bound("cpus", path, (words) => 32 * words)),
    bound("tasks", "Runqueue.tasks"),
    bound("actions", "Decision.actions"),
  ];
}

export function limitsOf(layout: Layout): Schema["limits"] {
  const bounds = boundsOf(layout);
  const least = (wanted: Bound["of"]): number =>
    Math.min(...bounds.filter(({ of }) => of === wanted).map(({ most }) => most));
  return {
    cpus: Math.min(least("cpus"), MAX_CPUS),
    tasks: Math.min(least("tasks"), MAX_TASKS),
    actions: least("actions"),
  };
}

/** The first reads of a written field are only a guess, so a write counts too. */
function readsBufferFull(layout: Layout): boolean {
  const { firstReads = [] } = entryOf(layout, "balance") ?? {};
  return (
    fieldOf(layout, "Interval", "bufferFull")?.isWritten === true ||
    firstReads.some(({ struct, field }) => struct === "Interval" && field === "bufferFull")
  );
}

const RESULTS: Readonly<Record<Result, string>> = { tracked: "Task", intensity: "Task", average: "Decision" };

function figuresOf(layout: Layout): Figure[] {
  return fieldsOf(layout, "Decision").flatMap((field) =>
    dataOf(layout, field.tags.includes("record") || field.tags.includes("status") ? [field] : []).map(
      (data) => ({
        ...data,
        inStatus: field.tags.includes("status"),
      }),
    ),
  );
}

/** A fraction counts as its percentage. */
function constantsOf({ mentions }: Layout): number[] {
  const numbers = Object.values(mentions)
    .flatMap(({ numbers }) => numbers)
    .map((number) => Math.abs(Number.isInteger(number) ? number : Math.round(100 * number)));
  return [...new Set(numbers)]
    .filter((number) => number > 1 && Number.isSafeInteger(number))
    .sort((a, b) => a - b);
}

/** It makes sense only of a layout in which `interfaceProblems` finds none. */
export function deriveSchema(layout: Layout, shipped?: Schema): Schema {
  const declared = <Name extends string>(struct: string, table: Readonly<Record<Name, unknown>>): Name[] =>
    namesOf(table).filter((name) => {
      const field = fieldOf(layout, struct, name);
      return field !== undefined && (field.readonly || struct === "Move");
    });
  const zeroed = (struct: string) =>
    dataOf(
      layout,
      fieldsOf(layout, struct).filter(
        (field) => (!field.readonly || field.type.kind === "list") && !isSupplied(struct, field),
      ),
    );
  const state = fieldsOf(layout, "State").filter(({ type }) => !holdsPointer(layout, type));
  const [task, queue] = [declared("Task", TASK_INPUTS), declared("Runqueue", QUEUE_INPUTS)];
  // Mentions go by the bare name, and every policy names a task's traffic.
  const telling = [...task, ...queue].filter((name) => name !== "traffic");
  const own = docsOf(layout, readsBufferFull(layout), telling);
  const nextStep = fieldOf(layout, "Decision", "nextStepMs");
  const isStored = shipped !== undefined && !layout.usesFramework;
  return {
    ...(isStored ? withInheritedDocs(layout, own, shipped, readsBufferFull(layout)) : own),
    results: namesOf(RESULTS).filter((name) => fieldOf(layout, RESULTS[name], name)?.isWritten),
    figures: isStored ? inheritedFigures(layout, figuresOf(layout), shipped) : figuresOf(layout),
    veto: entryOf(layout, "vetoesMove") && declared("Move", MOVE_BASICS),
    hasEquations: hasEquations(layout),
    omitsFullAffinity: layout.usesFramework || !hasEquations(layout),
    params: paramsOf(layout, shipped),
    state: dataOf(layout, state),
    memory: dataOf(layout, memoryOf(layout)?.fields ?? []),
    inputs: { task, queue, move: declared("Move", MOVE_INPUTS) },
    takesSleepers: fieldOf(layout, "Task", "asleep")?.readonly === true,
    asksForSteps: nextStep?.isOfFramework === true && nextStep.isWritten,
    readsBufferFull: readsBufferFull(layout),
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
    constants: constantsOf(layout),
    limits: limitsOf(layout),
  };
}
