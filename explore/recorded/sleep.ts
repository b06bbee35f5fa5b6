// How a task sleeps, from the steps that list it. Like the simulator's, its spells are taken to be exponential.
// On simulated sleepers, the lengths of the spells came within a factor of three.
import { MS, PELT_HALF_LIFE_NS } from "../../model/simulator/constants.js";
import type { Life } from "./life.js";
import type { Recording } from "./recording.js";

export interface Sleep {
  /** The share of its whole life that it spent on a CPU. */
  readonly running: number;
  /** The share that it would spend so with a CPU to itself: 1 if it never sleeps. */
  readonly duty: number;
  readonly sleepNs: number;
  /** Whether the steps show how long it sleeps at a time. */
  readonly isTimed: boolean;
  /** The most steps in a row that might not list it while it lives. */
  readonly longestAbsence: number;
  /** And the longest time, where a sleep of its own accounts for more than those. */
  readonly longestSleepNs: number;
}

/** A task that is runnable for more of its time counts as never asleep. */
const AWAKE = 0.95;
/** A task's state is forgotten in a time of 1 / (1 / spell awake + 1 / spell asleep). This is for 5 ms of each. */
const ASSUMED_MEMORY_NS = 2.5 * MS;
/** The mean age of what PELT remembers. */
const PELT_NS = PELT_HALF_LIFE_NS / Math.LN2;
/** An absence of over this many times the mean has a chance under 2%. */
const RARE_ABSENCE = 4;
/** Fewer steps say nothing of how much they vary. */
const STEPS_FOR_A_VARIANCE = 8;
/** Steps that vary less than this memory explains are those of a task that wakes by the clock. */
const LEAST_MEMORY_NS = 0.1 * MS;

/** If its state at one step clearly tells of the next, its spells are as long as steps. */
function memoryOverSteps({ listings, repeats }: Life, listed: number, stepNs: number): number | undefined {
  if (listed === 1) return undefined;
  const correlation = (repeats / (listings - 1) - listed) / (1 - listed);
  const error = Math.sqrt(listed / (1 - listed) / (listings - 1));
  return correlation > Math.min(2 * error, 0.5) ? -stepNs / Math.log(correlation) : undefined;
}

/** A task that is awake at a step has lately been so more than usual, and the more so the longer its spells are. */
function memoryWithinSteps(
  lately: number,
  listed: number,
  windowNs: number,
  stepNs: number,
): number | undefined {
  const excess = (lately - listed) / (1 - listed);
  return lately < 1 ? Math.min((windowNs * excess) / (1 - excess), stepNs) : undefined;
}

function awake(running: number, meanAbsence: number): Sleep {
  return {
    running,
    duty: 1,
    sleepNs: 0,
    isTimed: true,
    longestAbsence: RARE_ABSENCE * meanAbsence,
    longestSleepNs: 0,
  };
}

/** The share of a step that it is awake varies the more, the longer its spells are. `variance` is 1 if that is all or nothing. */
function memoryByVariance(variance: number, stepNs: number, spanNs: number): number | undefined {
  const varianceAt = (memoryNs: number): number => {
    const ratio = stepNs / memoryNs;
    return (2 * (ratio + Math.expm1(-ratio))) / ratio ** 2;
  };
  if (variance < varianceAt(LEAST_MEMORY_NS)) return undefined;
  let memoryNs = LEAST_MEMORY_NS;
  while (memoryNs < spanNs / STEPS_FOR_A_VARIANCE && varianceAt(memoryNs) < variance) memoryNs *= 1.05;
  return memoryNs;
}

function meanAbsenceOf({ first, last, listings, repeats }: Life): number {
  return (last.index - first.index + 1 - listings) / Math.max(listings - 1 - repeats, 1);
}

/** From a recording that shows all its waking. It slept through any step that does not list it. */
function countedSleep(life: Life, mayEndWithin: boolean): Sleep {
  const { first, last } = life;
  const [steps, spanNs] = [last.index - first.index + 1, last.startNs + last.durationNs - first.startNs];
  const seen = life.shares(mayEndWithin);
  const listed = seen.coveredNs / (seen.coveredNs + spanNs - life.listedNs);
  const [running, runnable] = [seen.running * listed, seen.runnable * listed];
  if (runnable >= AWAKE) return awake(running, meanAbsenceOf(life));

  const variance = (seen.squared * listed - runnable ** 2) / (runnable * (1 - runnable));
  const timedNs =
    steps >= STEPS_FOR_A_VARIANCE && runnable > 0
      ? memoryByVariance(variance, spanNs / steps, spanNs)
      : undefined;
  const sleepNs = (timedNs ?? ASSUMED_MEMORY_NS) / Math.max(runnable, running, 0.01);
  return {
    running,
    duty: running / (running + 1 - runnable),
    sleepNs,
    isTimed: timedNs !== undefined,
    longestAbsence: RARE_ABSENCE * meanAbsenceOf(life),
    longestSleepNs: RARE_ABSENCE * sleepNs,
  };
}

/** From a recording that shows only which steps found it runnable, or in which it ran. */
function sampledSleep(life: Life, { header: { source }, hasAwakeShares }: Recording): Sleep {
  const { first, last, listings } = life;
  const steps = last.index - first.index;
  const stepNs = (last.startNs + last.durationNs - first.startNs) / (steps + 1);
  const listed = steps === 0 ? 1 : (listings - 1) / steps;
  // perf lists every task that ran. The others list those that are runnable at the step.
  const listsAll = source === "perf";
  const seen = life.shares(listsAll);
  const isOftenMissed =
    seen.runnable - listed > 2 * Math.sqrt((seen.runnable * (1 - seen.runnable)) / (steps || 1));
  const sampled = isOftenMissed ? listed : seen.runnable;
  const runnable = listsAll ? seen.runnable * listed : sampled;
  const meanAbsence = meanAbsenceOf(life);
  if (runnable >= AWAKE) return awake(seen.running, meanAbsence);

  const windowNs = source === "run" || hasAwakeShares ? stepNs : PELT_NS;
  // Steps can agree by chance. With spells that long, it would also have been awake for most of the time before each.
  const mayBeLong = listsAll || seen.runnable > (1 + listed) / 2;
  const timedNs =
    (mayBeLong ? memoryOverSteps(life, listed, stepNs) : undefined) ??
    (isOftenMissed && !listsAll ? memoryWithinSteps(seen.runnable, listed, windowNs, stepNs) : undefined);
  const memoryNs = timedNs ?? ASSUMED_MEMORY_NS;
  // The intervals that end with it awake are its busier ones.
  const whenListed = runnable - (1 - runnable) * (memoryNs / stepNs) * Math.expm1(-stepNs / memoryNs);
  const running = seen.running * (listsAll ? listed : runnable / whenListed);
  return {
    running,
    duty: running / (running + 1 - runnable),
    sleepNs: memoryNs / runnable,
    isTimed: timedNs !== undefined,
    longestAbsence: RARE_ABSENCE * Math.max(meanAbsence, listsAll ? 0 : 1 / runnable - 1),
    longestSleepNs: 0,
  };
}

export function sleepOf(life: Life, recording: Recording): Sleep {
  const { source } = recording.header;
  // A share of the interval counts the time before a task's birth as sleep.
  if (
    (source === "run" || (recording.hasAwakeShares && source !== "perf")) &&
    life.listings === 1 &&
    !life.wasLastAsleep
  ) {
    const { running, runnable } = life.shares(false);
    if (runnable > 0) return awake(Math.min(running / runnable, 1), 0);
  }
  return recording.showsAllWaking
    ? countedSleep(life, source === "perf" || life.wasLastAsleep)
    : sampledSleep(life, recording);
}
