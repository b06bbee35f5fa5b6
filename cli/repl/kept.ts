// What a model keeps from step to step.
import type { Timeline } from "../../explore/timelines/timeline.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import type { DomainState } from "../../model/records/types.js";
import { keyOf, type Schema } from "../../model/schema/schema.js";
import { ownField } from "../../model/schema/values.js";

const LONGEST_VALUE = 60;

export function describeFields(fields: object, longest: number = LONGEST_VALUE): string {
  const parts = Object.entries(fields).map(([name, value]) => {
    const text = jsonLine(value);
    return `${name}=${text.length > longest ? `${text.slice(0, longest)}…` : text}`;
  });
  return parts.join(" ");
}

/** The picture of the machine has the list of CPUs, and the prediction stands for the window. */
function undrawnFields({ state, hasEquations }: Schema): string[] {
  const drawn = hasEquations ? ["intensive", "window"] : ["intensive"];
  return state.filter(({ name }) => !drawn.includes(name)).map((field) => keyOf(field, "name"));
}

/** The states at the position, or nothing if they hold no more than a picture of the machine shows. */
export function statesWorthShowing(timeline: Timeline): DomainState[] {
  const { schema } = timeline;
  return schema.memory.length > 0 || undrawnFields(schema).length > 0 ? timeline.states() : [];
}

export function describeAddedState(state: DomainState, schema: Schema): string[] {
  const added = undrawnFields(schema).map((key) => [key, ownField(state, key)]);
  return added.length === 0
    ? []
    : [`state of domain ${state.domain}: ${describeFields(Object.fromEntries(added))}`];
}

export function describeState({ domain, taskMemory = {}, ...own }: DomainState): string[] {
  const whole = (fields: object): string => describeFields(fields, Infinity);
  const tasks = Object.entries(taskMemory).map(([pid, memory]) => `  pid ${pid}: ${whole(memory)}`);
  return [`domain ${domain}: ${whole(own) || "no state"}`, ...tasks];
}
