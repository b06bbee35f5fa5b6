// Linux moves only a runnable thread, so a step's moves wait for their threads to wake, until the next step.
import type { TaskPosition } from "../host/machine/task.js";
import { isSteadyOther, standsForOthers } from "../measure/watch/others.js";
import { migrationsOf } from "../model/records/actions.js";
import type { Interval, Task } from "../model/records/types.js";
import { ASLEEP, type Attempt, ENDED, oneWay, type Placement, THERE_ALREADY } from "./carry-out.js";

type Locate = (pid: number) => TaskPosition | undefined;

const NO_LONGER_IDLE = "the CPU was no longer idle";

/** A thread with very short bursts is asleep again whenever its move is tried, and each try wakes mlb. */
const TRIES_FOR_EACH_MOVE = 6;

/** One domain's. */
export class PendingMoves {
  #waiting: readonly Placement[];
  #triesLeft: number;
  /** The command's own, by pid. */
  readonly #tasks: ReadonlyMap<number, Task>;
  /** The CPUs on which the interval lists a runnable task. */
  readonly #busy: ReadonlySet<number>;

  constructor({ tasks }: Interval, actions: readonly Placement[]) {
    this.#tasks = new Map(tasks.filter(({ pid }) => !standsForOthers(pid)).map((task) => [task.pid, task]));
    const runnable = tasks.filter((task) => (standsForOthers(task.pid) ? isSteadyOther(task) : !task.asleep));
    this.#busy = new Set(runnable.map(({ cpu }) => cpu));
    this.#waiting = actions.map((action) => this.#sleepierFirst(action));
    this.#triesLeft = TRIES_FOR_EACH_MOVE * actions.length;
  }

  /** For each move that is still worth a try, the two pids that must be runnable. They are one for a one-way move. */
  get awaited(): [number, number][] {
    if (this.#triesLeft <= 0) return [];
    return this.#waiting.map((action) => [action.pid, action.op === "swap" ? action.withPid : action.pid]);
  }

  /** Makes those whose threads are runnable, and tells of each that is made or dropped. */
  async advance(locate: Locate, make: (actions: Placement[]) => Promise<Attempt[]>): Promise<Attempt[]> {
    if (this.#waiting.length === 0 || this.#triesLeft-- <= 0) return [];
    const positions = new Map<number, TaskPosition | undefined>();
    const locateOnce: Locate = (pid) =>
      (positions.has(pid) ? positions : positions.set(pid, locate(pid))).get(pid);
    const checked = this.#waiting.map((action) => this.#check(action, locateOnce));
    const ready = checked.flatMap(({ action, obstacle }) => (obstacle ? [] : [action]));
    const attempts = [...checked.filter(({ obstacle }) => obstacle), ...(await make(ready))];
    this.#waiting = attempts.flatMap(({ action, obstacle }) => (obstacle === ASLEEP ? [action] : []));
    return attempts.filter(({ obstacle }) => obstacle !== ASLEEP);
  }

  /** Drops the rest. */
  expire(): Attempt[] {
    const dropped = this.#waiting.map((action) => ({ action, obstacle: ASLEEP }));
    this.#waiting = [];
    return dropped;
  }

  /** If the first half of a swap fails, the second is not made. */
  #sleepierFirst(action: Placement): Placement {
    const awake = (pid: number): number => this.#tasks.get(pid)?.awakePercent ?? 100;
    if (action.op === "move" || awake(action.pid) <= awake(action.withPid)) return action;
    return { ...action, pid: action.withPid, from: action.to, to: action.from, withPid: action.pid };
  }

  #check(whole: Placement, locate: Locate): Attempt {
    const halves = migrationsOf(whole);
    // `make` refuses it, and says why.
    if (halves.some(({ pid }) => !this.#tasks.has(pid))) return { action: whole };
    if (halves.some(({ pid }) => locate(pid) === undefined)) return { action: whole, obstacle: ENDED };
    // A wake-up or the stock balancer may have done some of it.
    const left = halves.filter(({ pid, to }) => locate(pid)?.cpu !== to);
    if (left.length === 0) return { action: whole, obstacle: THERE_ALREADY };
    const action = left.length < halves.length ? oneWay(left[0]) : whole;
    if (left.some(({ pid }) => !locate(pid)?.isRunnable)) return { action, obstacle: ASLEEP };
    const isTaken = (cpu: number): boolean =>
      [...this.#tasks.keys()].map(locate).some((position) => position?.isRunnable && position.cpu === cpu);
    const isLate = action.op === "move" && !this.#busy.has(action.to) && isTaken(action.to);
    return { action, obstacle: isLate ? NO_LONGER_IDLE : undefined };
  }
}
