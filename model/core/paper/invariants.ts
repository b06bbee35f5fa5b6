// What holds after every step of the paper's algorithm. It is stated apart from that code, and is no part of the C.
import { hasCpu, Op, type Runqueue, type Step, type Task, type Trade } from "../policy.js";
import { at } from "../subset.js";
import { Variant } from "./types.js";

function hasCompany(queue: Runqueue, task: Task): boolean {
  return queue.tasks.some((other) => other !== task && other.tracked);
}

function did(step: Step, op: Op): boolean {
  return step.decision.actions.some((action) => action.op === op);
}

/** An untracked task is never moved. */
export function movesOnlyTracked(trade: Trade): boolean {
  return trade.sent.tracked && (trade.received === null || trade.received.tracked);
}

/** A sole owner is never moved. */
export function sparesSoleOwners(trade: Trade): boolean {
  const { sent, received, from, to } = trade;
  return hasCompany(from, sent) && (received === null || hasCompany(to, received));
}

/** A swap sends an above-average task to an intensive CPU, and brings back one that is not above average. */
export function swapsAcrossTheAverage(step: Step, trade: Trade): boolean {
  const { sent, received, to } = trade;
  if (received === null) return true;
  const { average } = step.decision;
  return step.state.intensive.includes(to.cpu) && sent.intensity > average && received.intensity <= average;
}

/** A demotion is its step's only action. */
export function demotesAlone(step: Step): boolean {
  return !did(step, Op.Demote) || step.decision.actions.length === 1;
}

/** The intensive list holds online CPUs, each once. */
export function listsEachCpuOnce(step: Step): boolean {
  const cpus = step.state.intensive.toSorted((a, b) => a - b);
  return cpus.every(
    (cpu, index) => hasCpu(step.interval.online, cpu) && (index === 0 || at(cpus, index - 1) < cpu),
  );
}

/** With the repaired variant, a step that promotes leaves the list no longer than the prediction. */
export function promotesUpToThePrediction(step: Step): boolean {
  if (step.params.variant !== Variant.Repaired || !did(step, Op.Promote)) return true;
  return step.state.intensive.length <= step.decision.predicted;
}
