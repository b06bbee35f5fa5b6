// What a model keeps from step to step.
import type { Timeline } from "../../explore/timelines/timeline.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import type { DomainState } from "../../model/records/types.js";
import { keyOf, type Schema } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { ownField } from "../../model/schema/values.js";

const LONGEST_VALUE = 60;

function describeFields(fields: object, longest: number = LONGEST_VALUE): string {
  const parts = Object.entries(fields).map(([name, value]) => {
    const text = jsonLine(value);
    return `${name}=${text.length > longest ? `${text.slice(0, longest)}…` : text}`;
  });
  return parts.join(" ");
}

/** The shipped model keeps too much to draw, so of a copy that has all of that, a picture shows only what was added. */
function addedFields(schema: Schema, part: "state" | "memory"): Schema["state"] {
  const shipped = new Set(SHIPPED_SCHEMA[part].map(({ name }) => name));
  const added = schema[part].filter(({ name }) => !shipped.has(name));
  return schema[part].length - added.length === shipped.size ? added : schema[part];
}

/** The picture of the machine has the list of CPUs, and the prediction stands for the window. */
function undrawnFields(schema: Schema): string[] {
  const drawn = schema.hasEquations ? ["intensive", "window"] : ["intensive"];
  return addedFields(schema, "state")
    .filter(({ name }) => !drawn.includes(name))
    .map((field) => keyOf(field, "name"));
}

function describeOnly(keys: readonly string[], fields: object): string {
  return describeFields(Object.fromEntries(keys.map((key) => [key, ownField(fields, key)])));
}

/** The states at the position, or nothing if a picture of the machine would draw none of them. */
export function statesWorthShowing(timeline: Timeline): DomainState[] {
  const { schema } = timeline;
  return addedFields(schema, "memory").length > 0 || undrawnFields(schema).length > 0
    ? timeline.states()
    : [];
}

export function describeAddedState(state: DomainState, schema: Schema): string[] {
  const added = describeOnly(undrawnFields(schema), state);
  return added === "" ? [] : [`state of domain ${state.domain}: ${added}`];
}

export function describeAddedMemory(memory: object, schema: Schema): string {
  const added = describeOnly(
    addedFields(schema, "memory").map(({ name }) => name),
    memory,
  );
  return added && ` {${added}}`;
}

export function describeState({ domain, taskMemory = {}, ...own }: DomainState): string[] {
  const whole = (fields: object): string => describeFields(fields, Infinity);
  const tasks = Object.entries(taskMemory).map(([pid, memory]) => `  pid ${pid}: ${whole(memory)}`);
  return [`domain ${domain}: ${whole(own) || "no state"}`, ...tasks];
}
