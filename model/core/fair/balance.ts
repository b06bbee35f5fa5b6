import { contentionLevel, predictedNumber, smoothPrediction } from "../contention.js";
import {
  type Decision,
  type Interval,
  linesPerMs,
  type Params,
  type State,
  type Step,
  type Task,
} from "../policy.js";
import { divide, U32_MAX } from "../subset.js";
import { repay } from "./ledger.js";
import { isHungry, measure } from "./measure.js";
import { reviewMove } from "./moves.js";
import { pursue } from "./search.js";
import { classifyNewTasks } from "./threads.js";
import { surveyTopology } from "./topology.js";
import { runTrials } from "./trial.js";
import { Mark, Reason, Stop } from "./types.js";
import { elapsedMs } from "./units.js";
import { markPlacement } from "./veto.js";

/** The wait after a step that had something to do. Each step that has not adds a quarter to it. */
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

/** A task moves at most once in a step, so the goals come in the order of their weight. */
function plan(step: Step): void {
  const { decision, interval } = step;
  classifyNewTasks(step);
  const isTrying = interval.queues.some((queue) => queue.cache > 0) && runTrials(step);
  repay(step);
  pursue(step, Reason.Unite);
  pursue(step, Reason.Spread);
  if (!isUncontended(step)) pursue(step, Reason.Gather);
  markPlacement(step);

  decision.nextStepMs =
    decision.migrations > 0 || isTrying ? SOON_MS : Math.max(divide(5 * elapsedMs(step), 4), SOON_MS);
  if (decision.isCutShort) decision.stop = Stop.OutOfBudget;
  else if (decision.migrations > 0) decision.stop = Stop.Planned;
  else decision.stop = isUncontended(step) ? Stop.NoContention : Stop.NothingToGain;
}

/** It decides nothing. An obstacle that a search has noted stands, unless there is a plainer one. */
function explainStay(step: Step, task: Task): void {
  const { stop } = step.decision;
  if (!task.tracked) task.reason = Reason.RanTooLittle;
  else if (!isHungry(step, task)) task.reason = Reason.Quiet;
  else if (stop === Stop.TooLittleTraffic) task.reason = Reason.QuietNode;
  else if (task.isPinned) task.reason = Reason.Pinned;
  else if (task.memory.restMs > 0) task.reason = Reason.Undone;
  else if (task.reason !== Reason.NoBetterPlace) return;
  else if (stop === Stop.OutOfBudget) task.reason = Reason.OverBudget;
  else if (isUncontended(step)) task.reason = Reason.Uncontended;
}

function begin(step: Step): void {
  const { decision } = step;
  step.state.intensive.length = 0;
  decision.average = step.params.minIntensity;
  decision.stop = Stop.TooLittleTraffic;
  decision.nextStepMs = 0;
  decision.migrations = 0;
  decision.searchCost = 0;
  decision.isCutShort = false;
  measure(step);
  surveyTopology(step);
  for (const queue of step.interval.queues) {
    queue.intensive = false;
    for (const task of queue.tasks) {
      task.mark = Mark.Unmarked;
      task.reason = Reason.NoBetterPlace;
      task.triedFor = Reason.NoBetterPlace;
      reviewMove(step, task);
    }
  }
}

export function balance(params: Params, state: State, interval: Interval, decision: Decision): void {
  const step: Step = { params, state, interval, decision };
  // A ratio of two small counts says nothing, so it takes the traffic of one intensive task.
  const isMeasurable = linesPerMs(interval.traffic, interval.durationNs) >= params.minIntensity;
  predict(step, isMeasurable);
  begin(step);
  if (isMeasurable && interval.queues.some((queue) => queue.tasks.some((task) => isHungry(step, task))))
    plan(step);
  for (const queue of interval.queues) for (const task of queue.tasks) explainStay(step, task);
}
