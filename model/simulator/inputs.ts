// The catalogue's inputs, as the simulated machine supplies them.
import type { Marks, Move } from "../balancer/balancer.js";
import { sum } from "../basics/statistics.js";
import type { Interval, TaskInputs } from "../records/types.js";
import {
  type QueueInput,
  queuesUnlikeFlat,
  SIDE_INPUTS,
  type SideInput,
  TASK_INPUTS,
  type TaskInput,
  unlikeFlat,
} from "../schema/catalogue.js";
import { fieldsOfMove, type MoveSource } from "../schema/move.js";
import type { Schema } from "../schema/schema.js";
import type { Process } from "./process.js";
import type { Runqueue } from "./runqueue.js";

const OF_TASK: Readonly<Record<TaskInput, (task: Process, now: number, asleep: boolean) => number>> = {
  nice: ({ plan }) => plan.nice ?? 0,
  weight: ({ weight }) => weight,
  tgid: ({ plan, pid }) => plan.tgid ?? pid,
  runnablePercent: (task, now, asleep) => Math.ceil(100 * task.runnableShareAt(now, asleep)),
  awakePercent: (task, now, asleep) => Math.round(100 * task.awakeShareAt(now, asleep)),
};

const OF_QUEUE: Readonly<Record<QueueInput | SideInput, (queue: Runqueue) => number>> = {
  llcId: ({ llc }) => llc,
  coreId: ({ core }) => core,
  capacity: ({ capacity }) => capacity,
  traffic: ({ traffic }) => Math.round(traffic),
  busyNs: ({ busyNs }) => Math.round(busyNs),
  weight: ({ runnable }) => Math.min(sum(runnable.map(({ weight }) => weight)), SIDE_INPUTS.weight.max),
};

export function taskInputsOf(task: Process, now: number, asleep: boolean): TaskInputs {
  return unlikeFlat(TASK_INPUTS, task, (name) => OF_TASK[name](task, now, asleep));
}

/** `queues` are those of one node. */
export function queueInputsOf(
  queues: readonly Runqueue[],
  tasks: Interval["tasks"],
): Pick<Interval, "queues"> {
  const byCpu = new Map(queues.map((queue) => [queue.cpu, queue]));
  return queuesUnlikeFlat(
    [...byCpu.keys()],
    (name, cpu) => OF_QUEUE[name](byCpu.get(cpu) as Runqueue),
    tasks,
  );
}

type Sides = Readonly<Record<"from" | "to", Runqueue>>;

function supply(source: MoveSource, task: Process, sides: Sides, now: number, marks: Marks): unknown {
  if (source.of === "task")
    return "left" in source ? marks.tasks.get(task.pid) : OF_TASK[source.input](task, now, false);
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
