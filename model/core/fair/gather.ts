// Tasks that share a CPU never run at once. So within a cache the hungriest go together, on one thread of
// each core before any second thread.

import type { Step, Task } from "../policy.js";
import { at, divide, type u32 } from "../subset.js";
import { chargeSearch, hasBudget, isWorthSwapping, maySearch, swapPair } from "./actions.js";
import { type Candidates, taskAt } from "./candidates.js";
import { compareHunger, homeOf } from "./measure.js";
import { Reason } from "./types.js";

/** In eighths of the highest intensity. A task moves once in a step, so the coarse ones come first. */
const BARS = [4, 2, 6, 1, 3, 5, 7];

/** How many tasks are still tried for one place, once the step has used up its search budget. */
export const REACH = 2;

/** Within a group, from the CPU that should be hungriest to the one that should be quietest. */
export function compareToGather(step: Step, one: Task, other: Task): number {
  if (one.group !== other.group) return one.group - other.group;
  const here = homeOf(step, one);
  const there = homeOf(step, other);
  if (here.leadsCore !== there.leadsCore) return here.leadsCore ? -1 : 1;
  if (here.load !== there.load) return there.load - here.load;
  return here.cpu - there.cpu || compareHunger(other, one);
}

function isAbove(task: Task, bar: u32): boolean {
  return !task.moved && task.intensity > bar;
}

/** As a quicksort does: tasks above the bar come to the front, in exchange for those below it. */
function partition(step: Step, candidates: Candidates, start: u32, end: u32, bar: u32): void {
  let back = end;
  for (let front = start; front < back; front++) {
    const partner = taskAt(step, at(candidates, front));
    if (partner.moved || partner.intensity > bar) continue;
    while (back > front && !isAbove(taskAt(step, at(candidates, back - 1)), bar)) back--;

    for (let index = back; index > front && (index + REACH > back || maySearch(step)); index--) {
      const task = taskAt(step, at(candidates, index - 1));
      chargeSearch(step, 1);
      if (!hasBudget(step, 2)) return;
      if (task.cpu === partner.cpu) break;
      if (!isAbove(task, bar) || !isWorthSwapping(step, task, partner)) continue;
      swapPair(step, task, partner, homeOf(step, task).taskCount > 1 ? Reason.Gather : Reason.Cores);
      break;
    }
  }
}

/** The candidates are in the order of compareToGather(). */
export function gatherWithinCaches(step: Step, candidates: Candidates, hungriest: u32): void {
  let start: u32 = 0;
  for (let end: u32 = 1; end <= candidates.length; end++) {
    if (
      end < candidates.length &&
      taskAt(step, candidates[end]).group === taskAt(step, at(candidates, start)).group
    )
      continue;
    for (const eighths of BARS) partition(step, candidates, start, end, divide(hungriest * eighths, 8));
    start = end;
  }
}
