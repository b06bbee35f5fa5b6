// Threads may share data, which no counter shows. So one process at a time has a trial: its pace is measured as it
// is, and then with its threads together, or apart. Its pace is its traffic for each millisecond on a CPU.

import { linesPerMs, type Runqueue, type Step, type Task } from "../policy.js";
import { append, divide, type List, mulDiv, type u32 } from "../subset.js";
import { addCounts, asRate, elapsedMs } from "./measure.js";
import { cacheOf, queueOf } from "./topology.js";
import { MAX_REST_MS, Range, type Rate } from "./types.js";
import { isClearlyBusier, isHungry } from "./worth.js";

/** How long each half of a trial measures. */
export const TRIAL_MS = 400;
/** The least wait between a process's trials. It doubles with each. */
export const FIRST_GAP_MS = 3000;
/** A trial must change the pace by this much to count. */
export const MARGIN_PERCENT = 3;
/** Trials that fail cost a process at most one part in this many of its time. */
export const TRIAL_COST = 300;
export const MAX_NEW_PROCESSES = 64;

/** A process's first thread looks like a whole process, so it is known by its siblings. */
export function classifyNewTasks(step: Step): void {
  const threaded: List<u32, typeof MAX_NEW_PROCESSES> = [];
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (
        task.memory.range !== Range.Unknown ||
        task.pid === task.tgid ||
        threaded.length >= MAX_NEW_PROCESSES
      )
        continue;
      if (!threaded.includes(task.tgid)) append(threaded, task.tgid, MAX_NEW_PROCESSES);
    }
  }
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (task.memory.range !== Range.Unknown || !task.tracked) continue;
      if (task.pid === task.tgid && !threaded.includes(task.pid)) task.memory.range = Range.Single;
      else task.memory.range = isHungry(step, task) ? Range.Untried : Range.Anywhere;
    }
  }
}

function isOnTrial(step: Step, task: Task): boolean {
  return task.tgid === step.state.trialTgid && task.tracked;
}

/** Counts down the waits, and returns the hungriest thread that is due. */
function nextForTrial(step: Step): Task | null {
  let next: Task | null = null;
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      const { memory } = task;
      memory.trialInMs = Math.max(memory.trialInMs - elapsedMs(step), 0);
      if (!task.tracked || memory.range === Range.Single || memory.trialInMs > 0) continue;
      if (next === null || task.intensity > next.intensity) next = task;
    }
  }
  return next;
}

/** Adds the interval to the trial's counts, and returns one of the process's threads. */
function countTrial(step: Step): Task | null {
  const { state } = step;
  let thread: Task | null = null;
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (isOnTrial(step, task)) {
        state.ownTraffic = addCounts(state.ownTraffic, task.traffic);
        state.ownRuntimeNs = addCounts(state.ownRuntimeNs, task.runtimeNs);
        if (thread === null || task.memory.range === Range.Home) thread = task;
      } else if (isHungry(step, task)) {
        state.othersTraffic = addCounts(state.othersTraffic, task.traffic);
        state.othersRuntimeNs = addCounts(state.othersRuntimeNs, task.runtimeNs);
      }
    }
  }
  state.trialMs = Math.min(state.trialMs + elapsedMs(step), MAX_REST_MS);
  return thread;
}

function restartCounts(step: Step): void {
  step.state.trialMs = 0;
  step.state.ownTraffic = 0;
  step.state.ownRuntimeNs = 0;
  step.state.othersTraffic = 0;
  step.state.othersRuntimeNs = 0;
}

function isTogether(step: Step, thread: Task): boolean {
  const { cache } = queueOf(step, thread);
  return step.interval.queues.every(
    (queue) => queue.cache === cache || !queue.tasks.some((task) => isOnTrial(step, task)),
  );
}

/** The cache with the most CPUs and the most of its threads, and the fewest that are at home there already. */
function homeFor(step: Step, thread: Task): Runqueue {
  for (const queue of step.interval.queues) {
    let appeal = 2;
    for (const task of queue.tasks) {
      if (isOnTrial(step, task)) appeal += 1;
      else if (task.memory.range === Range.Home && task.memory.home === queue.llcId) appeal -= 2;
    }
    const cache = cacheOf(step, queue);
    cache.appeal = Math.max(Math.min(cache.appeal + appeal, 1000000), -1000000);
  }
  let home = cacheOf(step, queueOf(step, thread));
  for (const queue of step.interval.queues)
    if (queue.cacheCpus > 0 && queue.appeal > home.appeal) home = queue;
  return home;
}

function setRange(step: Step, range: Range, home: number): void {
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (!isOnTrial(step, task)) continue;
      task.memory.range = range;
      task.memory.home = home;
    }
  }
}

function endTrial(step: Step, thread: Task, leastGapMs: number): void {
  const gap = Math.min(Math.max(2 * thread.memory.trialGapMs, FIRST_GAP_MS, leastGapMs), MAX_REST_MS);
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (task.tgid !== thread.tgid) continue;
      task.memory.trialGapMs = gap;
      task.memory.trialInMs = gap;
    }
  }
  step.state.trialTgid = 0;
}

function beginTrial(step: Step, thread: Task): void {
  step.state.trialTgid = thread.tgid;
  step.state.isTrying = false;
  restartCounts(step);
  const { memory } = thread;
  const queue = queueOf(step, thread);
  step.state.isUniting = memory.range !== Range.Home && !isTogether(step, thread);
  if (step.state.isUniting) return;

  // Parting hungry threads can help only if their link is busy, and another is not.
  const { cacheRate } = cacheOf(step, queue);
  const mayBeLimit =
    cacheRate > step.params.busyLlcTraffic && isClearlyBusier(step, cacheRate, step.decision.calmestRate);
  if (memory.range === Range.Anywhere || (isHungry(step, thread) && !mayBeLimit)) endTrial(step, thread, 0);
}

/** In thousandths, from -1,000 to 1,000. */
function changeOf(before: Rate, after: Rate): number {
  const size = divide(1000 * Math.abs(after - before), Math.max(before, after, 1));
  return after < before ? -Math.min(size, 1000) : Math.min(size, 1000);
}

function judge(step: Step, thread: Task, ownPace: Rate, othersPace: Rate): void {
  const { state } = step;
  const { isUniting } = state;
  const own = changeOf(state.ownPace, ownPace);
  const others = changeOf(state.othersPace, othersPace);
  const ratio = Math.min(mulDiv(state.othersRuntimeNs, 16, Math.max(state.ownRuntimeNs, 1)), 16 * 16);
  const gain = 16 * own + ratio * others;
  const margin = 16 * 10 * MARGIN_PERCENT;
  const isKept = isUniting || isHungry(step, thread) ? gain > margin : gain > -margin;
  setRange(step, isKept === isUniting ? Range.Home : Range.Anywhere, thread.memory.home);
  endTrial(step, thread, divide(TRIAL_MS * TRIAL_COST * Math.abs(gain), 16000));
}

/** Returns whether a trial needs the next step soon. */
export function runTrials(step: Step): boolean {
  const { state } = step;
  const due = nextForTrial(step);
  const thread = state.trialTgid === 0 ? null : countTrial(step);
  if (thread === null) {
    state.trialTgid = 0;
    if (due !== null) beginTrial(step, due);
    return due !== null;
  }
  if (state.trialMs < TRIAL_MS) return true;

  const ownPace = asRate(linesPerMs(state.ownTraffic, state.ownRuntimeNs));
  const othersPace = asRate(linesPerMs(state.othersTraffic, state.othersRuntimeNs));
  if (state.isTrying) {
    judge(step, thread, ownPace, othersPace);
    return true;
  }
  state.isTrying = true;
  state.ownPace = ownPace;
  state.othersPace = othersPace;
  restartCounts(step);
  if (state.isUniting) setRange(step, Range.Home, homeFor(step, thread).llcId);
  else
    setRange(
      step,
      Range.Anywhere,
      thread.memory.range === Range.Home ? thread.memory.home : queueOf(step, thread).llcId,
    );
  return true;
}
