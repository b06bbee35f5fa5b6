import {
  type Cpu,
  type CpuCount,
  hasCpu,
  LAST_CPU,
  MAX_ACTIONS,
  MAX_CPUS,
  MAX_LOAD,
  Op,
  type Position,
  type Runqueue,
  type Step,
  swapTasks,
  type Task,
} from "../policy.js";
import { append, at, checked, divide, removeAt, type u32 } from "../subset.js";
import { findHighestQueue, rerankQueue } from "./ranking.js";
import { Reason } from "./types.js";

/** Where the runqueue of an online CPU is, by binary search. */
function positionOf(step: Step, cpu: Cpu): Position {
  let low: CpuCount = 0;
  let high: CpuCount = step.interval.queues.length;
  while (low < high) {
    const middle = divide(low + high, 2);
    if (at(step.interval.queues, middle).cpu < cpu) low = checked(middle + 1, MAX_CPUS);
    else high = middle;
  }
  return checked(low, LAST_CPU);
}

export function queueOf(step: Step, cpu: Cpu): Runqueue {
  return at(step.interval.queues, positionOf(step, cpu));
}

/** Flags the runqueues on the intensive list, and drops the CPUs that have gone offline from it. */
export function restoreIntensiveList(step: Step): void {
  const state = step.state;
  for (const queue of step.interval.queues) queue.intensive = false;

  let index: u32 = 0;
  while (index < state.intensive.length) {
    const cpu = state.intensive[index];
    if (hasCpu(step.interval.online, cpu)) {
      queueOf(step, cpu).intensive = true;
      index++;
    } else {
      removeAt(state.intensive, index);
    }
  }
}

function recordListChange(step: Step, op: Op, cpu: Cpu, reason: Reason): void {
  append(step.decision.actions, { op, cpu, source: 0, pid: 0, withPid: 0, reason }, MAX_ACTIONS);
}

/** Ties go to the lowest CPU number. */
function isLowerQueue(queue: Runqueue, rival: Runqueue): boolean {
  if (queue.load === rival.load) return queue.cpu < rival.cpu;
  return queue.load < rival.load;
}

/** L5-6: takes the runqueue with the lowest load off the intensive list, which is not empty. */
export function demoteLowestQueue(step: Step): void {
  const state = step.state;
  let lowest = queueOf(step, at(state.intensive, 0));
  let position: u32 = 0;
  for (let index: u32 = 1; index < state.intensive.length; index++) {
    const queue = queueOf(step, state.intensive[index]);
    if (isLowerQueue(queue, lowest)) {
      lowest = queue;
      position = index;
    }
  }
  lowest.intensive = false;
  removeAt(state.intensive, position);
  recordListChange(step, Op.Demote, lowest.cpu, Reason.ListTooLong);
}

/** L15-16, L24-25: lists the non-intensive runqueue with the highest load, be it the source. */
export function promoteHighestQueue(step: Step, reason: Reason): void {
  const position = findHighestQueue(step);
  const highest = at(step.interval.queues, position);
  highest.intensive = true;
  rerankQueue(step, position);
  append(step.state.intensive, highest.cpu, MAX_CPUS);
  recordListChange(step, Op.Promote, highest.cpu, reason);
}

/** L39: the task leaves the source for its partner's runqueue, and the partner takes its place. */
export function swapTwoTasks(step: Step, source: Runqueue, task: Task, partner: Task): void {
  const destination = queueOf(step, partner.cpu);
  source.load = checked(source.load + partner.intensity - task.intensity, MAX_LOAD);
  destination.load = checked(destination.load + task.intensity - partner.intensity, MAX_LOAD);
  rerankQueue(step, positionOf(step, source.cpu));
  swapTasks(step.decision, task, partner, Reason.ToIntensiveCpu);
}
