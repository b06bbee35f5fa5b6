import { failureIn, type Helper } from "../host/helper.js";
import type { Activity } from "../measure/watch/threads.js";
import { type Migration, migrationsOf } from "../model/records/actions.js";
import type { OneWayMove, Swap } from "../model/records/types.js";

export type Placement = Swap | OneWayMove;

export interface Attempt {
  readonly action: Placement;
  /** Why it was not made. */
  readonly obstacle?: string;
}

export const ASLEEP = "a thread was asleep, and Linux moves only runnable ones";
export const ENDED = "the thread had ended";
export const THERE_ALREADY = "the thread was there already";

const OBSTACLES: Readonly<Record<string, string>> = {
  EAGAIN: ASLEEP,
  ESRCH: ENDED,
  EINVAL: "the thread's own affinity forbids it",
  EPERM: "the thread belongs to another user",
};

export function oneWay(migration: Migration): OneWayMove {
  return { op: "move", ...migration };
}

/** A swap whose second thread fell asleep in mid-swap is two moves, of which one was made. */
function attemptsOf(action: Placement, answer: string): Attempt[] {
  const failure = failureIn(answer);
  if (answer !== "1") return [{ action, obstacle: failure && (OBSTACLES[failure] ?? failure) }];
  const [made, left] = migrationsOf(action).map(oneWay);
  return [{ action: made }, { action: left, obstacle: ASLEEP }];
}

/** What forbids an action, whatever a model asks. */
function obstacleTo(action: Placement, threads: ReadonlyMap<number, Activity>): string | undefined {
  const moved = migrationsOf(action).map(({ pid }) => threads.get(pid));
  if (moved.includes(undefined)) return "the task is not one of the command's";
  if (moved.some((thread) => thread?.isForking)) return "the thread was starting threads or processes";
  return action.from === action.to ? THERE_ALREADY : undefined;
}

function requestFor(action: Placement): string {
  return `${action.pid} ${action.from} ${action.to}${action.op === "swap" ? ` ${action.withPid}` : ""}`;
}

/** Carries out actions, on the watched threads and no others. */
export async function carryOut(
  helper: Helper,
  actions: readonly Placement[],
  threads: ReadonlyMap<number, Activity>,
): Promise<Attempt[]> {
  const allowed = actions.filter((action) => obstacleTo(action, threads) === undefined);
  const answers = await helper.ask(allowed.map(requestFor));
  const answered = new Map(allowed.map((action, index) => [action, attemptsOf(action, answers[index])]));
  return actions.flatMap(
    (action) => answered.get(action) ?? { action, obstacle: obstacleTo(action, threads) },
  );
}
