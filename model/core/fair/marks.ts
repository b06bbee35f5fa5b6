// What the veto may guard until the next step.

import { MAX_CPUS, type Step, type Task } from "../policy.js";
import { append, at } from "../subset.js";
import { homeOf, isIntensiveTask } from "./measure.js";
import { areAlike } from "./share-classes.js";
import { cacheOf } from "./topology.js";
import { Mark, ThreadPlacement } from "./types.js";

/** Where the load is uneven, the stock balancer shares it out in turns, and must be free to move anyone. */
function isLoadEven(step: Step): boolean {
  const { weight } = at(step.interval.queues, 0);
  return step.interval.queues.every((queue) => areAlike(queue.weight, weight));
}

/** The caches have been evened out, so twice one's traffic is about what reuniting the threads could make. */
function mustStayApart(step: Step, task: Task): boolean {
  const home = homeOf(step, task);
  if (home.taskCount > 1 || home.busyThreads > 1) return false;
  return 2 * cacheOf(step, home).cacheDemand > step.params.busyLlcTraffic;
}

function fairMarkOf(step: Step, task: Task, isEven: boolean): Mark {
  const isHungry = isIntensiveTask(step, task);
  if (isHungry && task.threadPlacement === ThreadPlacement.Apart && mustStayApart(step, task))
    return Mark.Parted;
  if (!task.tracked || !isEven) return Mark.Unmarked;
  return isHungry ? Mark.Hungry : Mark.Quiet;
}

/** A runqueue is intensive if its tasks are, on average. */
export function markPlacement(step: Step): void {
  const isEven = isLoadEven(step);
  for (const queue of step.interval.queues) {
    queue.intensive = queue.load > queue.taskCount * step.decision.average;
    if (queue.intensive) append(step.state.intensive, queue.cpu, MAX_CPUS);
    for (const task of queue.tasks) task.mark = fairMarkOf(step, task, isEven);
  }
}
