import { failureIn, type Helper } from "../host/helper.js";
import type { Activity } from "../measure/watch/threads.js";
import { migrationsOf } from "../model/records/actions.js";
import type { OneWayMove, Swap } from "../model/records/types.js";

export type Placement = Swap | OneWayMove;

export interface Attempt {
  readonly action: Placement;
  /** Why it was not made. */
  readonly obstacle?: string;
}

const OBSTACLES: Readonly<Record<string, string>> = {
  ESRCH: "the thread had ended",
  EINVAL: "the thread's own affinity forbids it",
  EPERM: "the thread belongs to another user",
};

function requestFor(action: Placement): string {
  return `${action.pid} ${action.from} ${action.to}${action.op === "swap" ? ` ${action.withPid}` : ""}`;
}

/** Carries out actions, on the watched threads and no others, whatever a model asks. */
export async function carryOut(
  helper: Helper,
  actions: readonly Placement[],
  threads: ReadonlyMap<number, Activity>,
): Promise<Attempt[]> {
  const obstacleTo = (action: Placement): string | undefined => {
    const moved = migrationsOf(action).map(({ pid }) => threads.get(pid));
    if (moved.includes(undefined)) return "the task is not one of the command's";
    if (moved.some((thread) => thread?.isForking)) return "the thread was starting threads or processes";
    return action.from === action.to ? "the thread was there already" : undefined;
  };
  const allowed = actions.filter((action) => obstacleTo(action) === undefined);
  const answers = await helper.ask(allowed.map(requestFor));
  const failures = new Map(allowed.map((action, index) => [action, failureIn(answers[index])]));
  return actions.map((action) => {
    const failure = failures.get(action);
    return { action, obstacle: failure ? (OBSTACLES[failure] ?? failure) : obstacleTo(action) };
  });
}
