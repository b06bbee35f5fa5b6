// What holds after every step of the fair policy. It is stated apart from that code, and is no part of the C.
import { hasCpu, type Load, MAX_LOAD, Op, type Runqueue, type Step, type Trade } from "../policy.js";
import { at, checked } from "../subset.js";

function trackedOn(queue: Runqueue): number {
  return queue.tasks.filter((task) => task.tracked).length;
}

function weightOn(queue: Runqueue): Load {
  let weight: Load = 0;
  for (const task of queue.tasks) if (task.tracked) weight = checked(weight + task.weight, MAX_LOAD);
  return weight;
}

function differByTwoPercentAtMost(one: Load, other: Load): boolean {
  return Math.abs(one - other) <= Math.floor(Math.min(one, other) / 50);
}

/** An untracked task is never moved. */
export function movesOnlyTracked(trade: Trade): boolean {
  return trade.sent.tracked && (trade.received === null || trade.received.tracked);
}

/** A task moves only between CPUs of equal capacity. */
export function keepsCapacity(trade: Trade): boolean {
  return trade.from.capacity === trade.to.capacity;
}

/** A swap trades tasks of like weight between CPUs of like weight, unless no task waits. */
export function keepsShares(step: Step, trade: Trade): boolean {
  const { sent, received, from, to } = trade;
  return (
    received === null ||
    (differByTwoPercentAtMost(sent.weight, received.weight) &&
      differByTwoPercentAtMost(weightOn(from), weightOn(to))) ||
    step.interval.queues.every((queue) => trackedOn(queue) <= 1)
  );
}

/** A swap sends the hungrier of its tasks. */
export function sendsTheHungrier(trade: Trade): boolean {
  return trade.received === null || trade.sent.intensity > trade.received.intensity;
}

/** A move takes a CPU's only tracked task to a CPU with none. */
export function movesOnlyToIdle(trade: Trade): boolean {
  return trade.received !== null || (trackedOn(trade.from) === 1 && trackedOn(trade.to) === 0);
}

/** No more tasks move than the migration budget allows. */
export function keepsToTheBudget(step: Step): boolean {
  let moved = 0;
  for (const action of step.decision.actions) moved += action.op === Op.Swap ? 2 : 1;
  return moved <= step.params.migrationBudget;
}

/** The intensive list holds online CPUs, each once. */
export function listsEachCpuOnce(step: Step): boolean {
  const cpus = step.state.intensive.toSorted((a, b) => a - b);
  return cpus.every(
    (cpu, index) => hasCpu(step.interval.online, cpu) && (index === 0 || at(cpus, index - 1) < cpu),
  );
}
