import type { Action, OneWayMove, Swap } from "./types.js";

export const OPS: readonly Action["op"][] = ["promote", "demote", "swap", "move"];

/** One task's change of CPU. */
export interface Migration {
  readonly pid: number;
  readonly from: number;
  readonly to: number;
}

export function movesTasks(action: Action): action is Swap | OneWayMove {
  return action.op === "swap" || action.op === "move";
}

/** A swap is two, and a change to the intensive list is none. */
export function migrationsOf(action: Action): Migration[] {
  if (!movesTasks(action)) return [];
  const { pid, from, to } = action;
  return [{ pid, from, to }, ...(action.op === "swap" ? [{ pid: action.withPid, from: to, to: from }] : [])];
}

export function countOf(actions: readonly Action[], op: Action["op"]): number {
  return actions.filter((action) => action.op === op).length;
}

export function describeAction(action: Action, nameOf: (pid: number) => string = String): string {
  if (!movesTasks(action)) return `${action.op} CPU ${action.cpu}`;
  const task = `${nameOf(action.pid)} (CPU ${action.from})`;
  return action.op === "swap"
    ? `swap ${task} with ${nameOf(action.withPid)} (CPU ${action.to})`
    : `move ${task} to CPU ${action.to}`;
}
