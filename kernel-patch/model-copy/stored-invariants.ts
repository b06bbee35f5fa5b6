// What held after every step of a shipped policy's first revision, for the copies that have it and no invariants.ts.
import type { Invariants } from "../../model/balancer/invariants.js";
import { sum } from "../../model/basics/statistics.js";
import { hasCpu, type Runqueue, type Step, type Task, type Trade } from "../../model/core/policy.js";

function trackedOn({ tasks }: Runqueue): Task[] {
  return tasks.filter(({ tracked }) => tracked);
}

function areAlike(ones: readonly Task[], others: readonly Task[]): boolean {
  const [one, other] = [ones, others].map((tasks) => sum(tasks.map(({ weight }) => weight)));
  return Math.abs(one - other) <= Math.floor(Math.min(one, other) / 50);
}

const FAIR_TRADES: Readonly<Record<string, (trade: Trade, step: Step) => boolean>> = {
  "an untracked task is never moved": ({ sent, received }) =>
    sent.tracked && (received === null || received.tracked),
  "a task moves only between CPUs of equal capacity": ({ from, to }) => from.capacity === to.capacity,
  "a swap trades tasks of like weight between CPUs of like weight, unless no task waits": (
    { sent, received, from, to },
    { interval },
  ) =>
    received === null ||
    (areAlike([sent], [received]) && areAlike(trackedOn(from), trackedOn(to))) ||
    interval.queues.every((queue) => trackedOn(queue).length <= 1),
  "a swap sends the hungrier of its tasks": ({ sent, received }) =>
    received === null || sent.intensity > received.intensity,
  "a move takes a CPU's only tracked task to a CPU with none": ({ received, from, to }) =>
    received !== null || (trackedOn(from).length === 1 && trackedOn(to).length === 0),
};

const fair: Invariants = (step, trades) => {
  for (const [statement, holds] of Object.entries(FAIR_TRADES)) {
    const trade = trades.find((each) => !holds(each, step));
    if (trade) return { statement, action: trade.action };
  }
  if (sum(trades.map(({ received }) => (received === null ? 1 : 2))) > step.params.migrationBudget)
    return { statement: "no more tasks move than the migration budget allows" };
  const { intensive } = step.state;
  const isSound =
    new Set(intensive).size === intensive.length &&
    intensive.every((cpu) => hasCpu(step.interval.online, cpu));
  return isSound ? undefined : { statement: "the intensive list holds online CPUs, each once" };
};

/** By folder, for the policies that have been revised since. */
export const FIRST_INVARIANTS: ReadonlyMap<string, Invariants> = new Map([["fair", fair]]);
