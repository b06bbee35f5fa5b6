// What a copy of the model keeps from step to step, beyond what the shipped one does.
import type { Timeline } from "../../explore/timelines/timeline.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import type { DomainState } from "../../model/records/types.js";

const LONGEST_VALUE = 60;

export function describeFields(fields: object, longest: number = LONGEST_VALUE): string {
  const parts = Object.entries(fields).map(([name, value]) => {
    const text = jsonLine(value);
    return `${name}=${text.length > longest ? `${text.slice(0, longest)}…` : text}`;
  });
  return parts.join(" ");
}

/** The states at the position, or nothing if they hold no more than a picture of the machine shows. */
export function statesWorthShowing(timeline: Timeline): DomainState[] {
  const { state, memory } = timeline.schema;
  const hasMore = memory.length > 0 || state.some(({ name }) => name !== "window" && name !== "intensive");
  return hasMore ? timeline.states() : [];
}

export function describeAddedState(state: DomainState): string[] {
  const { domain, window: _window, intensive: _intensive, taskMemory: _memory, ...added } = state;
  return Object.keys(added).length === 0 ? [] : [`state of domain ${domain}: ${describeFields(added)}`];
}

export function describeState({ domain, taskMemory = {}, ...own }: DomainState): string[] {
  const whole = (fields: object): string => describeFields(fields, Infinity);
  const tasks = Object.entries(taskMemory).map(([pid, memory]) => `  pid ${pid}: ${whole(memory)}`);
  return [`domain ${domain}: ${whole(own)}`, ...tasks];
}
