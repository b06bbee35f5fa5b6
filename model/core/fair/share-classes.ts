// Which tasks can trade places without a change to anyone's CPU time.

import { type CpuCount, MAX_CPUS, type Runqueue, type Step, type Task } from "../policy.js";
import { append, checked, divide, type List, type u53 } from "../subset.js";
import { type Candidates, taskAt } from "./candidates.js";
import { homeOf } from "./measure.js";
import { type CandidateCount, MAX_CANDIDATES } from "./types.js";

/** A cgroup's weight on a CPU wavers, so two weights count as one if they differ by no more than this part. */
export const WEIGHT_GRAIN = 50;

export function areAlike(one: u53, other: u53): boolean {
  return Math.abs(one - other) <= divide(Math.min(one, other), WEIGHT_GRAIN);
}

function compareSpeeds(one: Runqueue, other: Runqueue): number {
  return one.capacity - other.capacity || one.busyThreads - other.busyThreads;
}

/** Weights do not matter where no task waits, since each then gets a whole CPU. */
export function formCpuClasses(step: Step, weightsMatter: boolean): void {
  const queues: List<Runqueue, typeof MAX_CPUS> = [];
  for (const queue of step.interval.queues) append(queues, queue, MAX_CPUS);
  queues.sort((a, b) => compareSpeeds(a, b) || a.weight - b.weight);

  let first: Runqueue | null = null;
  let cpuClass: CpuCount = 0;
  for (const queue of queues) {
    if (
      first === null ||
      compareSpeeds(first, queue) !== 0 ||
      (weightsMatter && !areAlike(first.weight, queue.weight))
    ) {
      first = queue;
      cpuClass = checked(cpuClass + 1, MAX_CPUS);
    }
    queue.cpuClass = cpuClass;
  }
}

export function compareShares(step: Step, one: Task, other: Task): number {
  return homeOf(step, one).cpuClass - homeOf(step, other).cpuClass || one.weight - other.weight;
}

/** A share class is the tasks of one weight on CPUs of one class. The candidates are in the order of compareShares(). */
export function formShareClasses(step: Step, candidates: Candidates, weightsMatter: boolean): void {
  let first: Task | null = null;
  let shareClass: CandidateCount = 0;
  for (const candidate of candidates) {
    const task = taskAt(step, candidate);
    if (
      first === null ||
      homeOf(step, first).cpuClass !== homeOf(step, task).cpuClass ||
      (weightsMatter && !areAlike(first.weight, task.weight))
    ) {
      first = task;
      shareClass = checked(shareClass + 1, MAX_CANDIDATES);
    }
    task.shareClass = shareClass;
    task.group = homeOf(step, task).cache * MAX_CANDIDATES + shareClass;
  }
  step.decision.shareClasses = shareClass;
}
