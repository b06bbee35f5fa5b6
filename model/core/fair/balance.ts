import { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
import { type Decision, type Interval, MILLION, type Params, type State, type Step } from "../policy.js";
import { append, divide, type List, mulDiv, type u32 } from "../subset.js";
import { hasBudget, maySearch } from "./actions.js";
import { candidateOf, findThreadPlacements, isFree, taskAt } from "./candidates.js";
import { compareToGather, gatherWithinCaches } from "./gather.js";
import { fillIdleCores } from "./idle.js";
import { markPlacement } from "./marks.js";
import { isUncontended, measureTasks } from "./measure.js";
import { explainStays } from "./reasons.js";
import { compareShares, formCpuClasses, formShareClasses } from "./share-classes.js";
import { compareToSpread, spreadOverCaches } from "./spread.js";
import { surveyCaches, surveyCores } from "./topology.js";
import { type Candidate, MAX_CANDIDATES, Reason, Stop } from "./types.js";

/** A task is intensive above this part of the hungriest one's intensity. A mean would shift with the mix. */
export const HUNGER_RATIO = 5;

/** With more tasks, sorting them would take too long, so each CPU offers its hungriest and its quietest. */
export const MOST_ALL_OFFERED = 4096;

/** A ratio of two small counts says nothing, so it takes the traffic of one intensive task. */
function hasEnoughTraffic(step: Step): boolean {
  return mulDiv(step.interval.traffic, MILLION, step.interval.durationNs) >= step.params.minIntensity;
}

function predict(step: Step, isMeasurable: boolean): void {
  const { params, interval, decision } = step;
  const cpuCount = interval.queues.length;
  decision.levelPpm = contentionLevel(interval.bufferFull, interval.traffic);
  decision.raw = isMeasurable ? predictedNumber(params, decision.levelPpm, cpuCount) : 0;
  const mean = smoothPrediction(params, step.state, decision.raw);
  decision.predicted = Math.min(mean, cpuCount);
}

/** Each stage sorts the same candidates for its own purpose. A task that one has moved is left alone by the rest. */
function plan(step: Step, hungriest: u32): void {
  const offersAll = surveyCaches(step) <= MOST_ALL_OFFERED;
  const candidates: List<Candidate, typeof MAX_CANDIDATES> = [];
  for (const queue of step.interval.queues) {
    for (const [index, task] of queue.tasks.entries()) {
      const isOffered = offersAll || index === queue.hungriest || index === queue.quietest;
      if (!isOffered) task.reason = Reason.NotOffered;
      else if (isFree(step, task)) append(candidates, candidateOf(queue, index), MAX_CANDIDATES);
    }
  }

  candidates.sort((a, b) => taskAt(step, a).tgid - taskAt(step, b).tgid);
  findThreadPlacements(step, candidates);
  surveyCores(step);
  fillIdleCores(step, candidates);

  surveyCores(step);
  const weightsMatter = step.interval.queues.some((queue) => queue.taskCount > 1);
  formCpuClasses(step, weightsMatter);
  candidates.sort((a, b) => compareShares(step, taskAt(step, a), taskAt(step, b)));
  formShareClasses(step, candidates, weightsMatter);

  candidates.sort((a, b) => compareToSpread(taskAt(step, a), taskAt(step, b)));
  spreadOverCaches(step, candidates, weightsMatter);
  if (isUncontended(step)) return;

  surveyCores(step);
  candidates.sort((a, b) => compareToGather(step, taskAt(step, a), taskAt(step, b)));
  gatherWithinCaches(step, candidates, hungriest);
}

function stopAfterPlan(step: Step): Stop {
  if (!hasBudget(step, 2) || !maySearch(step)) return Stop.OutOfBudget;
  if (step.decision.migrations > 0) return Stop.Planned;
  return isUncontended(step) ? Stop.NoContention : Stop.NothingToGain;
}

export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  const step: Step = { params, state, interval, decision };
  decision.migrations = 0;
  decision.searchCost = 0;
  state.intensive.length = 0;
  const isMeasurable = hasEnoughTraffic(step);
  predict(step, isMeasurable);

  const hungriest = measureTasks(step);
  decision.average = Math.max(divide(hungriest, HUNGER_RATIO), params.minIntensity);
  if (!isMeasurable || hungriest <= decision.average) {
    decision.stop = Stop.TooLittleTraffic;
  } else {
    plan(step, hungriest);
    markPlacement(step);
    decision.stop = stopAfterPlan(step);
  }
  explainStays(step);
}
