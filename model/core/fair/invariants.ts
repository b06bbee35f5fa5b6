// What holds after every step of the fair policy. It is stated apart from that code, and is no part of the C.
import { hasCpu, Op, type Step, type Trade } from "../policy.js";
import { at } from "../subset.js";

/** An untracked task is never moved. */
export function movesOnlyTracked(trade: Trade): boolean {
  return trade.sent.tracked && (trade.received === null || trade.received.tracked);
}

/** A task moves only between CPUs of equal capacity. */
export function keepsCapacity(trade: Trade): boolean {
  return trade.from.capacity === trade.to.capacity;
}

/** A task is never moved while it rests, after moves that the kernel undid. */
export function letsTasksRest(trade: Trade): boolean {
  return trade.sent.memory.restMs === 0 && (trade.received === null || trade.received.memory.restMs === 0);
}

/** It never asks for a step within 100 ms. */
export function keepsItsPace(step: Step): boolean {
  return step.decision.nextStepMs === 0 || step.decision.nextStepMs >= 100;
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
