// The catalogue's inputs, as the simulated machine supplies them.
// Time at a barrier, or before a task's start, is not time awake. Background threads are never listed, but they are in
// their CPU's counts, and the veto counts them among its tasks.
import type { Marks, Move } from "../balancer/balancer.js";
import { sum } from "../basics/statistics.js";
import type { Interval, TaskInputs } from "../records/types.js";
import {
  type FilledSeat,
  QUEUE_INPUTS,
  type QueueInput,
  SIDE_INPUTS,
  type SideInput,
  TASK_INPUTS,
  type TaskInput,
  type TaskTrait,
  unlikeFlat,
} from "../schema/catalogue.js";
import { fieldsOfMove, type MoveSource } from "../schema/move.js";
import type { Schema } from "../schema/schema.js";
import type { Process } from "./process.js";
import type { Runqueue } from "./runqueue.js";

const TRAIT_OF_TASK: Readonly<Record<TaskTrait, (task: Process, now: number, asleep: boolean) => number>> = {
  nice: ({ plan }) => plan.nice ?? 0,
  weight: ({ weight }) => weight,
  tgid: ({ plan, pid }) => plan.tgid ?? pid,
  runnablePercent: (task, now, asleep) => Math.ceil(100 * task.runnableShareAt(now, asleep)),
};

const OF_TASK: Readonly<
  Record<TaskInput, (task: Process, now: number, asleep: boolean, durationNs: number) => number>
> = {
  ...TRAIT_OF_TASK,
  awakePercent: (task, now, asleep, durationNs) =>
    Math.round((100 * task.awakeNsAt(now, asleep)) / durationNs),
};

const OF_QUEUE: Readonly<Record<QueueInput | SideInput, (queue: Runqueue) => number>> = {
  llcId: ({ llc }) => llc,
  coreId: ({ core }) => core,
  capacity: ({ capacity }) => capacity,
  traffic: ({ traffic }) => Math.round(traffic),
  busyNs: ({ busyNs }) => Math.round(busyNs),
  weight: ({ runnable }) => Math.min(sum(runnable.map(({ weight }) => weight)), SIDE_INPUTS.weight.max),
};

export function taskInputsOf(task: Process, now: number, asleep: boolean, durationNs: number): TaskInputs {
  return unlikeFlat(TASK_INPUTS, task, (name) => OF_TASK[name](task, now, asleep, durationNs));
}

/** `queues` are those of one node, and `listed` has the tasks of each. */
export function queueInputsOf(
  queues: readonly Runqueue[],
  listed: readonly Interval["tasks"][],
): Pick<Interval, "queues"> {
  const firstCpu = queues[0].cpu;
  const given = queues.flatMap((queue, index) => {
    const [{ cpu }, tasks] = [queue, listed[index]];
    const inputs = unlikeFlat<QueueInput, FilledSeat>(QUEUE_INPUTS, { cpu, firstCpu, tasks }, (name) =>
      OF_QUEUE[name](queue),
    );
    // A count that is left out is the sum over the CPU's tasks, and some models are not given the sleepers.
    if (tasks.some(({ asleep }) => asleep))
      for (const name of ["traffic", "busyNs"] as const) inputs[name] = OF_QUEUE[name](queue);
    return Object.keys(inputs).length > 0 ? { cpu, ...inputs } : [];
  });
  return given.length > 0 ? { queues: given } : {};
}

type Sides = Readonly<Record<"from" | "to", Runqueue>>;

function supply(source: MoveSource, task: Process, sides: Sides, now: number, marks: Marks): unknown {
  if (source.of === "task")
    return "left" in source ? marks.tasks.get(task.pid) : TRAIT_OF_TASK[source.input](task, now, false);
  const queue = sides[source.of];
  if ("left" in source) return marks.intensiveCpus.has(queue.cpu);
  return source.input === "tasks" ? queue.runnable.length : OF_QUEUE[source.input](queue);
}

/** What the kernel would ask the veto, if anything. `marks` are those of the node's last step. */
export function questionOf(
  schema: Schema,
  task: Process,
  sides: Sides,
  now: number,
  marks?: Marks,
): Move | undefined {
  if (!marks?.tasks.has(task.pid)) return undefined;
  const fields = fieldsOfMove(schema).map(([name, source]) => [
    name,
    supply(source, task, sides, now, marks),
  ]);
  return Object.fromEntries(fields) as Move;
}
