import { MAX_CPUS, MAX_LOAD, MAX_TASKS, type Runqueue, type Step, type TaskCount } from "../policy.js";
import { append, at, checked, type List } from "../subset.js";

/** The runqueue that keeps the figures of this one's last-level cache. */
export function cacheOf(step: Step, queue: Runqueue): Runqueue {
  return at(step.interval.queues, queue.cache);
}

function addToCache(cache: Runqueue, queue: Runqueue): void {
  cache.cacheCpus = checked(cache.cacheCpus + 1, MAX_CPUS);
  cache.cacheWeight = checked(cache.cacheWeight + queue.weight, MAX_LOAD);
  cache.cacheTasks = checked(cache.cacheTasks + queue.taskCount, MAX_TASKS);
  cache.cacheDemand = checked(cache.cacheDemand + queue.demand, MAX_LOAD);
}

/** Adds up each cache's runqueues, and returns the number of tracked tasks in all. */
export function surveyCaches(step: Step): TaskCount {
  const queues: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) append(queues, queue, MAX_CPUS);
  queues.sort((a, b) => a.llcId - b.llcId);

  let tasks: TaskCount = 0;
  let first = at(queues, 0);
  for (const queue of queues) {
    if (queue.llcId !== first.llcId) first = queue;
    queue.cache = first.position;
    queue.cacheCpus = 0;
    queue.cacheWeight = 0;
    queue.cacheTasks = 0;
    queue.cacheDemand = 0;
    queue.isHeldBack = false;
    addToCache(first, queue);
    tasks = checked(tasks + queue.taskCount, MAX_TASKS);
  }
  return tasks;
}

/** Counts each core's busy threads, and finds the one that leads. Ties go to the lowest CPU number. */
export function surveyCores(step: Step): void {
  const threads: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) append(threads, queue, MAX_CPUS);
  threads.sort((a, b) => a.coreId - b.coreId || b.load - a.load);

  let leader = at(threads, 0);
  for (const queue of threads) {
    if (queue.coreId !== leader.coreId) leader = queue;
    queue.leadsCore = queue === leader;
    queue.busyThreads = 0;
    if (queue.isBusy) leader.busyThreads = checked(leader.busyThreads + 1, MAX_CPUS);
  }
  for (const queue of threads) {
    if (queue.leadsCore) leader = queue;
    queue.busyThreads = leader.busyThreads;
  }
}
