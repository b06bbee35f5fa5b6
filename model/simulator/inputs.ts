// The catalogue's inputs, as the simulated machine supplies them.
import { sum } from "../basics/statistics.js";
import type { Interval, TaskInputs } from "../records/types.js";
import {
  FULL_CAPACITY,
  MOVE_INPUTS,
  type MoveInput,
  queuesUnlikeFlat,
  SIDE_INPUTS,
  type SideInput,
  TASK_INPUTS,
  type TaskInput,
  unlikeFlat,
} from "../schema/catalogue.js";
import type { Process } from "./process.js";
import type { Runqueue } from "./runqueue.js";

const OF_TASK: Readonly<Record<TaskInput, (task: Process) => number>> = {
  nice: ({ plan }) => plan.nice ?? 0,
  weight: ({ weight }) => weight,
  tgid: ({ plan, pid }) => plan.tgid ?? pid,
  runnablePercent: ({ duty }) => Math.round(100 * duty),
};

const OF_QUEUE: Readonly<Record<SideInput, (queue: Runqueue) => number>> = {
  llcId: ({ llc }) => llc,
  coreId: ({ core }) => core,
  capacity: () => FULL_CAPACITY,
  weight: ({ runnable }) => Math.min(sum(runnable.map(({ weight }) => weight)), SIDE_INPUTS.weight.max),
};

export function taskInputsOf(task: Process): TaskInputs {
  return unlikeFlat(TASK_INPUTS, task, (name) => OF_TASK[name](task));
}

/** `queues` are those of one node. */
export function queueInputsOf(queues: readonly Runqueue[]): Pick<Interval, "queues"> {
  const cpus = queues.map(({ cpu }) => cpu);
  return queuesUnlikeFlat(cpus, (name, cpu) => OF_QUEUE[name](queues[cpu - cpus[0]]));
}

export function moveInputsOf(
  names: readonly MoveInput[],
  task: Process,
  sides: Readonly<Record<"from" | "to", Runqueue>>,
): Partial<Record<MoveInput, number>> {
  const inputs: Partial<Record<MoveInput, number>> = {};
  for (const name of names) {
    const part = MOVE_INPUTS[name];
    inputs[name] = part.of === "task" ? OF_TASK[part.input](task) : OF_QUEUE[part.input](sides[part.of]);
  }
  return inputs;
}
