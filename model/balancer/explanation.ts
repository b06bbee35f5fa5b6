import { printable } from "../basics/safe-text.js";
import type { Interval, OneWayMove, Swap } from "../records/types.js";
import type { Outcome } from "./balancer.js";

/** One thing that a step found or did, and the lines of Algorithm 1 or the stage of `fair` that it comes from. */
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

export function describeMigration(action: Swap | OneWayMove, name: TaskNamer): string {
  const { pid, from, to } = action;
  return action.op === "swap"
    ? `swap ${name(pid)} on CPU ${from} with ${name(action.withPid)} on CPU ${to}`
    : `move ${name(pid)} from CPU ${from} to CPU ${to}`;
}
