// The fair variant. The stock scheduler decides how much CPU time each task gets. Among the placements
// that leave those shares alone, this looks for one in which tasks contend less for memory.
import { contentionLevel, predictedNumber, smoothPrediction } from "./contention.js";
import { hasBudget, mayLook } from "./fair-actions.js";
import { compareToGather, gatherWithinCaches } from "./fair-gather.js";
import { fillIdleCores } from "./fair-idle.js";
import { compareShares, formKinds, formPools } from "./fair-kinds.js";
import { markPlacement } from "./fair-marks.js";
import { measureTasks } from "./fair-measure.js";
import { findKin, isFree, seatOf, taskAt } from "./fair-seats.js";
import { compareToSpread, spreadOverCaches } from "./fair-spread.js";
import { surveyCaches, surveyCores } from "./fair-topology.js";
import { MAX_SEATS, MILLION, type Seat } from "./limits.js";
import { append, divide, type List, mulDiv, U32_MAX, type u32 } from "./subset.js";
import { type Step, Stop } from "./types.js";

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

/**
 * The buffer also fills with requests that hit in a cache, so Equation 4 is believed only when it finds
 * no contention, and only with constants and a counter that counts.
 */
function isUncontended(step: Step): boolean {
  return step.params.baselinePpm < U32_MAX && step.interval.bufferFull > 0 && step.decision.raw === 0;
}

/** Each stage sorts the same seats for its own purpose. A task that one has moved is left alone by the rest. */
function plan(step: Step, hungriest: u32): void {
  const offersAll = surveyCaches(step) <= MOST_ALL_OFFERED;
  const seats: List<Seat, typeof MAX_SEATS> = [];
  for (const queue of step.interval.queues) {
    for (const [index, task] of queue.tasks.entries()) {
      const isOffered = offersAll || index === queue.hungriest || index === queue.quietest;
      if (isOffered && isFree(step, task)) append(seats, seatOf(queue, index), MAX_SEATS);
    }
  }

  seats.sort((a, b) => taskAt(step, a).tgid - taskAt(step, b).tgid);
  findKin(step, seats);
  surveyCores(step);
  fillIdleCores(step, seats);

  surveyCores(step);
  const weightsMatter = step.interval.queues.some((queue) => queue.taskCount > 1);
  formPools(step, weightsMatter);
  seats.sort((a, b) => compareShares(step, taskAt(step, a), taskAt(step, b)));
  formKinds(step, seats, weightsMatter);

  seats.sort((a, b) => compareToSpread(taskAt(step, a), taskAt(step, b)));
  spreadOverCaches(step, seats, weightsMatter);
  if (isUncontended(step)) return;

  surveyCores(step);
  seats.sort((a, b) => compareToGather(step, taskAt(step, a), taskAt(step, b)));
  gatherWithinCaches(step, seats, hungriest);
}

function stopAfterPlan(step: Step): Stop {
  if (!hasBudget(step, 2) || !mayLook(step)) return Stop.OutOfBudget;
  if (step.decision.migrations > 0) return Stop.Planned;
  return isUncontended(step) ? Stop.NoContention : Stop.NothingToGain;
}

export function balanceFairly(step: Step): void {
  const decision = step.decision;
  decision.topPid = 0;
  decision.migrations = 0;
  decision.looks = 0;
  step.state.intensive.length = 0;
  const isMeasurable = hasEnoughTraffic(step);
  predict(step, isMeasurable);

  const hungriest = measureTasks(step);
  decision.average = Math.max(divide(hungriest, HUNGER_RATIO), step.params.minIntensity);
  if (!isMeasurable || hungriest <= decision.average) {
    decision.stop = Stop.TooLittleTraffic;
    return;
  }

  plan(step, hungriest);
  markPlacement(step);
  decision.stop = stopAfterPlan(step);
}
