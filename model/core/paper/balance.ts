// In Algorithm 1, "L4" is line 4 of the paper's listing. Sections and equations are the paper's too.

import { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
import type { CpuCount, Decision, Interval, Params, Runqueue, State, Step, Task } from "../policy.js";
import { checked, U32_MAX, type u32 } from "../subset.js";
import { rankQueues } from "./ranking.js";
import {
  demoteLowestQueue,
  promoteHighestQueue,
  queueOf,
  restoreIntensiveList,
  swapTwoTasks,
} from "./runqueues.js";
import {
  calculateAverageIntensity,
  findHighestTask,
  findLowestPartner,
  findLowestTask,
  findTopTask,
  isIntensiveTask,
} from "./tasks.js";
import { Reason, Stop, Variant } from "./types.js";
import { markTasks } from "./veto.js";

function isRepaired(step: Step): boolean {
  return step.params.variant === Variant.Repaired;
}

/** Section 4.3: the intensive list is kept no larger than the predicted number. */
function listMayGrow(step: Step): boolean {
  return step.state.intensive.length < step.decision.predicted;
}

/** L10-13: whether the highest tasks are on the intensive runqueues already. */
function isAlreadyGathered(step: Step, top: Task): boolean {
  const lowest = findLowestTask(step);
  if (lowest === null || top.intensity > lowest.intensity) return false;

  // The listing stalls here for good, while section 5.1 has the list grow with the prediction.
  return !(isRepaired(step) && listMayGrow(step) && isIntensiveTask(step, top));
}

/** L30-38: walks the intensive list from a position to the first runqueue that holds a partner. */
function findPartner(step: Step, task: Task, start: CpuCount): Task | null {
  const state = step.state;
  for (let index: u32 = start; index < state.intensive.length; index++) {
    const partner = findLowestPartner(step, queueOf(step, state.intensive[index]), task);
    if (partner !== null) return partner;
  }
  return null;
}

/** L19: the listing plays one round for each task on the source. Repaired, there is no limit. */
function hasRound(step: Step, source: Runqueue, round: u32): boolean {
  return isRepaired(step) || round < source.taskCount;
}

/** L18-40: swaps the intensive tasks of the source away, one in each round. */
function drainSource(step: Step, source: Runqueue): Stop {
  let needsQueue = false;
  for (let round: u32 = 0; hasRound(step, source, round); round = checked(round + 1, U32_MAX)) {
    // L27-29
    if (source.intensive) return Stop.SourcePromoted;

    // L20-22
    const task = findHighestTask(step, source);
    if (task === null || !isIntensiveTask(step, task)) return Stop.SourceDrained;

    // L23-29. The list has no partner for this task, so only a new runqueue is worth a look.
    let start: CpuCount = 0;
    if (needsQueue) {
      if (isRepaired(step) && !listMayGrow(step)) return Stop.AtCap;
      start = step.state.intensive.length;
      promoteHighestQueue(step, Reason.NoPartner);
      if (source.intensive) return Stop.SourcePromoted;
    }

    // L30-40
    const partner = findPartner(step, task, start);
    if (partner !== null) swapTwoTasks(step, source, task, partner);
    needsQueue = partner === null;
  }
  return Stop.OutOfRounds;
}

/** L4-40: shortens the intensive list, or gathers intensive tasks on it. */
function gatherTasks(step: Step): Stop {
  // L4-8
  if (step.decision.predicted < step.state.intensive.length) {
    demoteLowestQueue(step);
    return Stop.Demoted;
  }

  // Section 3: no migration without contention.
  if (step.decision.predicted === 0) return Stop.NoContention;

  // L9
  const top = findTopTask(step);
  if (top === null) return Stop.NoCandidate;
  step.decision.topPid = top.pid;
  const source = queueOf(step, top.cpu);

  // L10-13
  if (isAlreadyGathered(step, top)) return Stop.AlreadyGathered;

  // L14-17
  rankQueues(step);
  if (step.state.intensive.length === 0) promoteHighestQueue(step, Reason.ListEmpty);

  return drainSource(step, source);
}

/** Algorithm 1: one step for one memory domain. */
export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  const step: Step = { params, state, interval, decision };
  restoreIntensiveList(step);

  // L2
  const cpuCount = interval.queues.length;
  decision.levelPpm = contentionLevel(interval.bufferFull, interval.traffic);
  decision.raw = predictedNumber(params, decision.levelPpm, cpuCount);
  const mean = smoothPrediction(params, state, decision.raw);
  decision.predicted = Math.min(mean, cpuCount);

  // L3
  decision.average = calculateAverageIntensity(step);

  decision.topPid = 0;
  decision.stop = gatherTasks(step);
  markTasks(step);
}
