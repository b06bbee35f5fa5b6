// The catalogue's inputs, as /proc, /sys and perf's header supply them.
import type { TaskFacts } from "../../host/machine/task.js";
import type { CpuFacts } from "../../host/machine/topology.js";
import type { Interval, Task, TaskInputs } from "../../model/records/types.js";
import {
  type QueueInput,
  queuesUnlikeFlat,
  TASK_INPUTS,
  type TaskInput,
  unlikeFlat,
  weightOfNice,
} from "../../model/schema/catalogue.js";

/** What the kernel gives a task under SCHED_IDLE, whatever its nice value. */
const IDLE_WEIGHT = 3;

/** For each cgroup, the summed weight of its busy tasks and of its busy children. */
export type GroupLoads = ReadonlyMap<string, number>;

function ownWeight({ isIdle, nice }: TaskFacts): number {
  return isIdle ? IDLE_WEIGHT : weightOfNice(nice);
}

export function groupLoadsOf(busyTasks: Iterable<TaskFacts>): GroupLoads {
  const loads = new Map<string, number>();
  for (const task of busyTasks) {
    let weight = ownWeight(task);
    for (const { path, shares } of task.groups) {
      const isCounted = loads.has(path);
      loads.set(path, (loads.get(path) ?? 0) + weight);
      if (isCounted) break;
      weight = shares;
    }
  }
  return loads;
}

/** A group deals its shares out to what is busy in it, by weight. */
function foldedWeight(task: TaskFacts, loads: GroupLoads): number {
  const weight = task.groups.reduce(
    (inner, { path, shares }) => (inner * shares) / Math.max(loads.get(path) ?? 0, inner),
    ownWeight(task),
  );
  return Math.min(Math.max(Math.round(weight), TASK_INPUTS.weight.min), TASK_INPUTS.weight.max);
}

/** Only a task that is watched from one interval to the next has these shares. */
type KnownTask = TaskFacts & Pick<TaskInputs, "runnablePercent" | "awakePercent">;

/** With what it did in an interval, whoever ran. */
type KnownCpu = Partial<CpuFacts & Record<"traffic" | "busyNs", number>>;

const OF_TASK: Readonly<Record<TaskInput, (task: KnownTask, loads: GroupLoads) => number | undefined>> = {
  nice: ({ nice }) => nice,
  weight: foldedWeight,
  tgid: ({ tgid }) => tgid,
  runnablePercent: ({ runnablePercent }) => runnablePercent,
  awakePercent: ({ awakePercent }) => awakePercent,
};

const OF_QUEUE: Readonly<Record<QueueInput, (cpu: KnownCpu) => number | undefined>> = {
  llcId: ({ cacheSiblings }) => cacheSiblings?.at(0),
  coreId: ({ coreSiblings }) => coreSiblings?.at(0),
  capacity: ({ capacity }) => capacity,
  traffic: ({ traffic }) => traffic,
  busyNs: ({ busyNs }) => busyNs,
};

export function taskInputsOf(pid: number, task: KnownTask, loads: GroupLoads): TaskInputs {
  return unlikeFlat(TASK_INPUTS, { pid }, (name) => OF_TASK[name](task, loads));
}

export function queueInputsOf(
  cpus: readonly number[],
  factsOf: (cpu: number) => KnownCpu,
  tasks: readonly Task[] = [],
): Pick<Interval, "queues"> {
  const known = new Map(cpus.map((cpu) => [cpu, factsOf(cpu)]));
  return queuesUnlikeFlat(cpus, (name, cpu) => OF_QUEUE[name](known.get(cpu) ?? {}), tasks);
}
