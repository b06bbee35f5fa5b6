import { printable } from "../basics/safe-text.js";
import { movesTasks } from "../records/actions.js";
import type { Action, Interval } from "../records/types.js";
import type { Outcome } from "./outcome.js";

/** One thing that a step found or did, with the label that its policy gave that, such as the lines of a listing. */
export interface Explanation {
  readonly lines: string;
  readonly text: string;
}

export type TaskNamer = (pid: number) => string;

export function taskNamer(interval: Interval, outcome: Outcome): TaskNamer {
  const comms = new Map(interval.tasks.map(({ pid, comm }) => [pid, comm]));
  const intensities = new Map(outcome.tasks.map(({ pid, intensity }) => [pid, intensity]));
  return (pid) => `${printable(comms.get(pid) ?? "pid")} ${pid} (intensity ${intensities.get(pid) ?? 0})`;
}

export function tellAction(action: Action, name: TaskNamer): string {
  if (!movesTasks(action)) return `${action.op} CPU ${action.cpu}`;
  const { pid, from, to } = action;
  return action.op === "swap"
    ? `swap ${name(pid)} on CPU ${from} with ${name(action.withPid)} on CPU ${to}`
    : `move ${name(pid)} from CPU ${from} to CPU ${to}`;
}
