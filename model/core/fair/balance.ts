import { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
import {
  type Reason as AnyReason,
  type Decision,
  type Interval,
  linesPerMs,
  type Params,
  type State,
  type Step,
  shareAnotherCpu,
  type Task,
} from "../policy.js";
import { divide, U32_MAX } from "../subset.js";
import { elapsedMs, measure } from "./measure.js";
import { reviewMove } from "./moves.js";
import { mayGoOn, pursue } from "./search.js";
import { classifyNewTasks, runTrials } from "./threads.js";
import { surveyTopology } from "./topology.js";
import { Reason, Stop } from "./types.js";
import { markPlacement } from "./veto.js";
import { isHungry } from "./worth.js";

/** The wait after a step that had something to do. Each step that has not doubles it. */
export const SOON_MS = 100;

function predict(step: Step, isMeasurable: boolean): void {
  const { params, interval, decision } = step;
  const cpuCount = interval.queues.length;
  decision.levelPpm = contentionLevel(interval.bufferFull, interval.traffic);
  decision.raw = isMeasurable ? predictedNumber(params, decision.levelPpm, cpuCount) : 0;
  const mean = smoothPrediction(params, step.state, decision.raw);
  decision.predicted = Math.min(mean, cpuCount);
}

/**
 * The buffer also fills with requests that hit in a cache, so Equation 4 is believed only when it finds
 * no contention, and only with constants and a counter that counts.
 */
function isUncontended(step: Step): boolean {
  return step.params.baselinePpm < U32_MAX && step.interval.bufferFull > 0 && step.decision.raw === 0;
}

function plan(step: Step): void {
  const { decision, interval } = step;
  classifyNewTasks(step);
  const hasCaches = interval.queues.some((queue) => queue.cache > 0);
  const isTrying = hasCaches && runTrials(step);
  pursue(step, Reason.Unite);
  pursue(step, Reason.Spread);
  if (!isUncontended(step)) pursue(step, Reason.Gather);
  markPlacement(step);

  decision.nextStepMs =
    decision.migrations > 0 || isTrying ? SOON_MS : Math.max(divide(5 * elapsedMs(step), 4), SOON_MS);
  if (!mayGoOn(step)) decision.stop = Stop.OutOfBudget;
  else if (decision.migrations > 0) decision.stop = Stop.Planned;
  else decision.stop = isUncontended(step) ? Stop.NoContention : Stop.NothingToGain;
}

/** A search may have noted an obstacle. This decides nothing. */
function reasonToStay(step: Step, task: Task): AnyReason {
  const { stop } = step.decision;
  if (!task.tracked) return Reason.RanTooLittle;
  if (!isHungry(step, task)) return Reason.Quiet;
  if (stop === Stop.TooLittleTraffic) return Reason.QuietNode;
  if (task.allowed.length > 0 && !shareAnotherCpu(task.allowed, step.interval.online, task.cpu))
    return Reason.Pinned;
  if (task.memory.restMs > 0) return Reason.Undone;
  if (task.reason !== Reason.NoBetterPlace) return task.reason;
  if (stop === Stop.OutOfBudget) return Reason.OverBudget;
  return isUncontended(step) ? Reason.Uncontended : Reason.NoBetterPlace;
}

export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  const step: Step = { params, state, interval, decision };
  // A ratio of two small counts says nothing, so it takes the traffic of one intensive task.
  const isMeasurable = linesPerMs(interval.traffic, interval.durationNs) >= params.minIntensity;
  state.intensive.length = 0;
  decision.average = params.minIntensity;
  decision.migrations = 0;
  decision.searchCost = 0;
  predict(step, isMeasurable);
  measure(step);
  surveyTopology(step);
  for (const queue of interval.queues) {
    for (const task of queue.tasks) {
      task.reason = Reason.NoBetterPlace;
      reviewMove(step, task);
    }
  }

  const hasHunger = interval.queues.some((queue) => queue.tasks.some((task) => isHungry(step, task)));
  if (isMeasurable && hasHunger) plan(step);
  else decision.stop = Stop.TooLittleTraffic;
  for (const queue of interval.queues) for (const task of queue.tasks) task.reason = reasonToStay(step, task);
}
