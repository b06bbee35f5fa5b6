import type { Step, Task } from "../policy.js";
import { isFree } from "./candidates.js";
import { homeOf, isIntensiveTask, isUncontended, STEADY_PERCENT } from "./measure.js";
import { cacheOf } from "./topology.js";
import { Reason, Stop } from "./types.js";

/** For a task that no search met an obstacle with. */
function reasonOfStep(step: Step, task: Task): Reason {
  const { stop, shareClasses } = step.decision;
  if (stop === Stop.OutOfBudget) return Reason.OverBudget;
  if (cacheOf(step, homeOf(step, task)).isHeldBack) return Reason.UnevenCaches;
  if (isUncontended(step)) return Reason.Uncontended;
  return shareClasses > 1 ? Reason.NoLikePartner : Reason.NoBetterPlace;
}

function explainStay(step: Step, task: Task): void {
  if (task.runnablePercent < STEADY_PERCENT) task.reason = Reason.Sleeps;
  else if (!task.tracked) task.reason = Reason.RanTooLittle;
  else if (!isIntensiveTask(step, task)) task.reason = Reason.Quiet;
  else if (step.decision.stop === Stop.TooLittleTraffic) task.reason = Reason.QuietNode;
  else if (!isFree(step, task)) task.reason = Reason.Pinned;
  else if (task.reason === Reason.NoBetterPlace) task.reason = reasonOfStep(step, task);
}

/** Says what keeps each task where it is, once the step has ended. It decides nothing. */
export function explainStays(step: Step): void {
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) explainStay(step, task);
  }
}
