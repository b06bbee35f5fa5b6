// Two seats that are alike now may not stay so, as the stock balancer passes tasks around. So a swap leaves each seat
// in its old owner's name, and what it yields is owed to that owner. Accounts are kept by level of intensity.

import type { Runqueue, Step, Task } from "../policy.js";
import { append, at, type s32 } from "../subset.js";
import { weighAlike } from "./fairness.js";
import { isHungrier, shareOf } from "./measure.js";
import { chargeSearch, mayGo, maySearch, swap } from "./moves.js";
import { queueOf } from "./topology.js";
import { type Account, LEVELS, type Level, Reason, WHOLE } from "./types.js";
import { elapsedMs } from "./units.js";

/** How far a level may fall behind, in milliseconds of a CPU for each of its tasks. */
export const TOLERATED_MS = 60;
/** A debt that grows by less than this part of a CPU is at rest. */
export const LEAST_FLOW = WHOLE / 16;
export const MAX_OWED = 1_000_000_000;

/** Each level is twice as hungry as the last. */
function levelOf(step: Step, task: Task): Level {
  let level: Level = 0;
  while (level < LEVELS - 1 && task.intensity >>> level > step.decision.average) level++;
  return level;
}

function bounded(amount: number): s32 {
  return Math.min(Math.max(amount, -MAX_OWED), MAX_OWED);
}

function accountOf(step: Step, level: Level): Account {
  return at(step.state.accounts, level);
}

function bookTask(step: Step, task: Task): void {
  const { memory } = task;
  const level = levelOf(step, task);
  if (memory.seatOwner === memory.level) memory.seatOwner = level;
  memory.level = level;
  const own = accountOf(step, level);
  own.tasks = bounded(own.tasks + 1);
  if (memory.seatOwner === level) return;
  const owner = accountOf(step, memory.seatOwner);
  const share = shareOf(queueOf(step, task), task);
  own.flow = bounded(own.flow - share);
  owner.flow = bounded(owner.flow + share);
}

function bookInterval(step: Step): void {
  const { accounts } = step.state;
  while (accounts.length < LEVELS) append(accounts, { owed: 0, flow: 0, tasks: 0 }, LEVELS);
  for (const account of accounts) {
    account.flow = 0;
    account.tasks = 0;
  }
  for (const queue of step.interval.queues)
    for (const task of queue.tasks) if (task.tracked) bookTask(step, task);
  for (const account of accounts)
    account.owed = account.tasks === 0 ? 0 : bounded(account.owed + account.flow * elapsedMs(step));
}

function isFallingBehind(account: Account): boolean {
  return account.flow > LEAST_FLOW && account.owed > TOLERATED_MS * WHOLE * account.tasks;
}

/** Of the tasks of its weight that have a better seat, the one that owes most. One under the same cache comes first. */
function debtorOf(step: Step, task: Task): Task | null {
  const from = queueOf(step, task);
  let debtor: Task | null = null;
  let most = 0;
  for (const to of step.interval.queues) {
    chargeSearch(step, 1 + to.tasks.length);
    if (to === from || to.capacity !== from.capacity || !mayGo(task, from, to)) continue;
    for (const other of to.tasks) {
      const debt = -accountOf(step, other.memory.level).owed;
      const merit = to.cache === from.cache ? debt + MAX_OWED : debt;
      if (debt <= 0 || merit < most || !mayGo(other, to, from) || !weighAlike(step, task, other)) continue;
      if (debtor !== null && merit === most && isHungrier(other, debtor)) continue;
      if (10 * shareOf(to, other) < 11 * shareOf(from, task)) continue;
      debtor = other;
      most = merit;
    }
  }
  return debtor;
}

/** The hungriest task of a level that sits in another level's seat. */
function creditorOn(queue: Runqueue, level: number): Task | null {
  let creditor: Task | null = null;
  for (const task of queue.tasks) {
    if (!task.isAvailable || task.memory.level !== level || task.memory.seatOwner === level) continue;
    if (creditor === null || isHungrier(task, creditor)) creditor = task;
  }
  return creditor;
}

/** Gives a better seat to one task of a level that is falling behind. */
export function repay(step: Step): void {
  bookInterval(step);
  const level = step.state.accounts.findIndex((account) => isFallingBehind(account));
  for (const queue of step.interval.queues) {
    if (level < 0 || !maySearch(step, 2)) return;
    const task = creditorOn(queue, level);
    if (task === null) continue;
    const debtor = debtorOf(step, task);
    if (debtor === null) continue;
    swap(step, task, debtor, Reason.Repay);
    return;
  }
}
