// Which caches the threads of a process may use.

import type { Cpu, Runqueue, Step, Task } from "../policy.js";
import { append, type List, type u32 } from "../subset.js";
import { isHungry, isSteady } from "./measure.js";
import { cacheOf, queueOf } from "./topology.js";
import { Range } from "./types.js";
import { asShift } from "./units.js";

export const MAX_NEW_PROCESSES = 64;

/** Quiet threads may make room, unless they sleep: they may be waiting for each other. Hungry ones need a trial. */
function firstRangeOf(step: Step, thread: Task): Range {
  return isSteady(thread) && !isHungry(step, thread) ? Range.Anywhere : Range.Here;
}

/** A process's first thread looks like a whole process, so it is known by its siblings, unless too many are new at once. */
export function classifyNewTasks(step: Step): void {
  const threaded: List<u32, typeof MAX_NEW_PROCESSES> = [];
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (task.memory.range !== Range.Unknown || !task.tracked || task.pid === task.tgid) continue;
      if (threaded.length < MAX_NEW_PROCESSES && !threaded.includes(task.tgid))
        append(threaded, task.tgid, MAX_NEW_PROCESSES);
    }
  }
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (task.memory.range !== Range.Unknown || !task.tracked) continue;
      const isThread =
        task.pid !== task.tgid || (threaded.length < MAX_NEW_PROCESSES && threaded.includes(task.pid));
      task.memory.range = isThread ? firstRangeOf(step, task) : Range.Single;
    }
  }
}

export function isThreadOf(task: Task, tgid: u32): boolean {
  return task.tgid === tgid && task.tracked;
}

export function isAtHome(queue: Runqueue, task: Task): boolean {
  return task.tracked && task.memory.range === Range.Home && task.memory.home === queue.llcId;
}

/** Whether all of a thread's process is under its cache. */
export function isTogether(step: Step, thread: Task): boolean {
  const { cache } = queueOf(step, thread);
  return step.interval.queues.every(
    (queue) => queue.cache === cache || !queue.tasks.some((task) => isThreadOf(task, thread.tgid)),
  );
}

/** The cache with the most CPUs and the most of its threads, and the fewest others that are at home there. */
export function homeFor(step: Step, thread: Task): Cpu {
  const { queues } = step.interval;
  for (const queue of queues) queue.appeal = 0;
  for (const queue of queues) {
    let appeal = 2;
    for (const task of queue.tasks) {
      if (isThreadOf(task, thread.tgid)) appeal += 1;
      else if (isAtHome(queue, task)) appeal -= 2;
    }
    const cache = cacheOf(step, queue);
    cache.appeal = asShift(cache.appeal + appeal);
  }
  let home = queueOf(step, thread);
  for (const queue of queues) if (cacheOf(step, queue).appeal > cacheOf(step, home).appeal) home = queue;
  return home.llcId;
}

export function setRange(step: Step, tgid: u32, range: Range, home: Cpu): void {
  for (const queue of step.interval.queues) {
    for (const task of queue.tasks) {
      if (!isThreadOf(task, tgid)) continue;
      task.memory.range = range;
      task.memory.home = home;
    }
  }
}
