// No counter shows whether threads share data, or whether their link is the limit. So one process at a time has a
// trial. Its pace, the traffic for each millisecond on a CPU, is measured as it is and then with its threads together,
// or apart. The change stays only if it helped.

import type { Step, Task } from "../policy.js";
import { divide, type Int, mulDiv, type u53 } from "../subset.js";
import { isHungrier, isHungry, isSteady } from "./measure.js";
import { homeFor, isThreadOf, isTogether, setRange } from "./threads.js";
import { cacheOf, calmestCache, queueOf } from "./topology.js";
import { Range, type Rate } from "./types.js";
import { addCounts, asWait, elapsedMs, rateOver } from "./units.js";
import { isClearlyCostlier } from "./worth.js";

/** How long each half of a trial measures. */
export const TRIAL_MS = 300;
/** A pace is in lines for this much CPU time, so that a quiet thread's has enough digits. */
export const PACE_MS = 16;
/** The least wait between a process's trials. It doubles with each. */
export const FIRST_GAP_MS = 3000;
/** In thousandths of the pace: a smaller change is noise. */
export const MARGIN = 30;
/** The wait is also long enough that trials cost a process at most one part in this many. */
export const TRIAL_COST = 1500;

function paceOf(lines: u53, runtimeNs: u53): Rate {
  return rateOver(lines, divide(runtimeNs, PACE_MS));
}

/** Counts down the waits, and returns the hungriest thread that is due. */
function nextForTrial(step: Step): Task | null {
  const elapsed = elapsedMs(step);
  let next: Task | null = null;
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      const { memory } = task;
      memory.trialInMs = asWait(memory.trialInMs - elapsed);
      if (!task.isAvailable || memory.range === Range.Single || memory.trialInMs > 0) continue;
      if (next === null || isHungrier(task, next)) next = task;
    }
  }
  return next;
}

function endTrial(step: Step, thread: Task, leastGapMs: number): void {
  const gap = asWait(Math.max(2 * thread.memory.trialGapMs, FIRST_GAP_MS, leastGapMs));
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (task.tgid !== thread.tgid) continue;
      task.memory.trialGapMs = gap;
      task.memory.trialInMs = gap;
    }
  }
  step.state.trialTgid = 0;
}

function beginHalf(step: Step, isTrying: boolean): void {
  const { state } = step;
  state.isTrying = isTrying;
  state.trialMs = 0;
  state.ownTraffic = 0;
  state.ownRuntimeNs = 0;
  state.othersTraffic = 0;
  state.othersRuntimeNs = 0;
}

/** Hungry threads can gain by parting only if their link is busy, and another is not. Quiet ones could make room. */
function isWorthParting(step: Step, thread: Task): boolean {
  if (thread.memory.range === Range.Anywhere) return false;
  if (!isHungry(step, thread)) return isSteady(thread);
  const cache = cacheOf(step, queueOf(step, thread));
  return cache.cacheRate > step.params.busyLlcTraffic && isClearlyCostlier(step, cache, calmestCache(step));
}

function beginTrial(step: Step, thread: Task): void {
  const { state } = step;
  state.trialTgid = thread.tgid;
  state.trialUnites = thread.memory.range !== Range.Home && !isTogether(step, thread);
  if (state.trialUnites || isWorthParting(step, thread)) beginHalf(step, false);
  else endTrial(step, thread, 0);
}

/** Adds the interval to the trial's counts. Returns the thread that has been there longest, unless the process is gone. */
function countInterval(step: Step): Task | null {
  const { state } = step;
  let thread: Task | null = null;
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (isThreadOf(task, state.trialTgid)) {
        state.ownTraffic = addCounts(state.ownTraffic, task.traffic);
        state.ownRuntimeNs = addCounts(state.ownRuntimeNs, task.runtimeNs);
        if (thread === null || task.pid < thread.pid) thread = task;
      } else if (isHungry(step, task)) {
        state.othersTraffic = addCounts(state.othersTraffic, task.traffic);
        state.othersRuntimeNs = addCounts(state.othersRuntimeNs, task.runtimeNs);
      }
    }
  }
  state.trialMs = asWait(state.trialMs + elapsedMs(step));
  return thread;
}

function tryOtherRange(step: Step, thread: Task): void {
  const { state } = step;
  state.ownPace = paceOf(state.ownTraffic, state.ownRuntimeNs);
  state.othersPace = paceOf(state.othersTraffic, state.othersRuntimeNs);
  beginHalf(step, true);
  const { range, home } = thread.memory;
  if (state.trialUnites) setRange(step, thread.tgid, Range.Home, homeFor(step, thread));
  else setRange(step, thread.tgid, Range.Anywhere, range === Range.Home ? home : queueOf(step, thread).llcId);
}

/** In thousandths of the greater. */
function changeOf(before: Rate, after: Rate): Int<-1000, 1000> {
  const size = Math.min(divide(1000 * Math.abs(after - before), Math.max(before, after, 1)), 1000);
  return after < before ? -size : size;
}

/** In thousandths of the process's own pace. The other hungry tasks count by their CPU time, up to 16 times its own. */
function gainOfTrial(step: Step): number {
  const { state } = step;
  const pace = paceOf(state.ownTraffic, state.ownRuntimeNs);
  // Threads that turn quiet under one cache were fetching from each other.
  if (state.trialUnites && 2 * pace < state.ownPace && pace <= PACE_MS * step.decision.average) return 1000;
  const others = changeOf(state.othersPace, paceOf(state.othersTraffic, state.othersRuntimeNs));
  const size = Math.min(
    mulDiv(state.othersRuntimeNs, Math.abs(others), Math.max(state.ownRuntimeNs, 1)),
    16 * Math.abs(others),
  );
  return changeOf(state.ownPace, pace) + (others < 0 ? -size : size);
}

function judge(step: Step, thread: Task): void {
  const gain = gainOfTrial(step);
  const mayRoam = isHungry(step, thread) || isSteady(thread);
  let range = mayRoam ? Range.Anywhere : Range.Here;
  if (step.state.trialUnites) {
    // Threads that wait for each other gain nothing while one is left behind.
    if (gain > MARGIN && (isSteady(thread) || isTogether(step, thread))) range = Range.Home;
  } else if (gain <= (isHungry(step, thread) ? MARGIN : -MARGIN)) {
    range = Range.Home;
  }
  setRange(step, thread.tgid, range, thread.memory.home);
  endTrial(step, thread, divide(TRIAL_MS * TRIAL_COST * Math.abs(gain), 1000));
}

/** Returns whether a trial needs the next step soon. */
export function runTrials(step: Step): boolean {
  const { state } = step;
  const due = nextForTrial(step);
  const thread = state.trialTgid === 0 ? null : countInterval(step);
  if (thread === null) {
    state.trialTgid = 0;
    if (due !== null) beginTrial(step, due);
    return due !== null;
  }
  if (state.trialMs < TRIAL_MS) return true;
  if (state.isTrying) judge(step, thread);
  else tryOtherRange(step, thread);
  return true;
}
