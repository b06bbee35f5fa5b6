// A stock kernel does not ask the model before it moves a task. So the veto is asked afterwards, and
// a move that it refuses is taken back.
import type { TaskPosition } from "../host/machine/task.js";
import { isSteadyOther, standsForOthers } from "../measure/watch/others.js";
import type { Balancer, Marks, Move } from "../model/balancer/balancer.js";
import { parseCpuList } from "../model/basics/cpu-list.js";
import { sum } from "../model/basics/statistics.js";
import { migrationsOf } from "../model/records/actions.js";
import type { Interval, OneWayMove, QueueInputs, Task } from "../model/records/types.js";
import { QUEUE_INPUTS, SIDE_INPUTS, TASK_INPUTS, type TaskInput } from "../model/schema/catalogue.js";
import { fieldsOfMove, type MoveSource } from "../model/schema/move.js";
import type { Placement } from "./carry-out.js";

interface Queue {
  readonly cpu: number;
  readonly inputs: Required<QueueInputs>;
  readonly tasks: Set<Task>;
}

function inputOf(task: Task, name: TaskInput): number {
  return task[name] ?? TASK_INPUTS[name].flat(task);
}

function queuesOf(interval: Interval): Map<number, Queue> {
  const { cpus } = parseCpuList(interval.cpus);
  const given = new Map(interval.queues?.map((queue) => [queue.cpu, queue]));
  return new Map(
    cpus.map((cpu) => {
      const flat = Object.entries(QUEUE_INPUTS).map(([name, input]) => [
        name,
        input.flat({ cpu, firstCpu: cpus[0] }),
      ]);
      return [cpu, { cpu, inputs: { ...Object.fromEntries(flat), ...given.get(cpu) }, tasks: new Set() }];
    }),
  );
}

/** Two moves that cross are one swap, which never leaves the CPUs uneven. */
function pairedUp(moves: readonly OneWayMove[]): Placement[] {
  const actions: Placement[] = [];
  for (const move of moves) {
    const index = actions.findIndex(
      ({ op, from, to }) => op === "move" && from === move.to && to === move.from,
    );
    if (index < 0) actions.push(move);
    else actions[index] = { ...actions[index], op: "swap", withPid: move.pid };
  }
  return actions;
}

/** One domain's runqueues, from one step to the next. */
export class VetoGuard {
  readonly #queues: Map<number, Queue>;
  /** Where the step wanted its movers. One that gets there by itself has not strayed. */
  readonly #goals: ReadonlyMap<number, number>;
  readonly #listed: ReadonlyMap<number, Task>;
  /** Where each of the command's runnable tasks belongs. Where a sleeper wakes is no matter for the veto. */
  readonly #homes = new Map<number, { task: Task; queue: Queue }>();

  constructor(
    private readonly balancer: Balancer,
    interval: Interval,
    private readonly marks: Marks,
    planned: readonly Placement[],
  ) {
    this.#queues = queuesOf(interval);
    this.#goals = new Map(planned.flatMap(migrationsOf).map(({ pid, to }) => [pid, to]));
    this.#listed = new Map(interval.tasks.map((task) => [task.pid, task]));
    for (const task of interval.tasks) {
      const queue = this.#queues.get(task.cpu);
      if (queue === undefined || task.asleep) continue;
      if (!standsForOthers(task.pid)) this.#settle(task, queue);
      else if (isSteadyOther(task)) queue.tasks.add(task);
    }
  }

  /** For one of the step's actions, once it has been carried out. */
  follow(action: Placement): void {
    for (const { pid, to } of migrationsOf(action)) {
      const [task, queue] = [this.#listed.get(pid), this.#queues.get(to)];
      if (task !== undefined && queue !== undefined) this.#settle(task, queue);
    }
  }

  /** Whether the veto refuses anything, going by one destination for each mark, cache and length of runqueue. */
  get isNeeded(): boolean {
    const keyOf = ({ cpu, inputs, tasks }: Queue): string =>
      `${this.marks.intensiveCpus.has(cpu)} ${inputs.llcId} ${tasks.size}`;
    const queues = [...this.#queues.values()];
    // The first and the last of each sort, since one of them may be the task's own.
    const samples = new Set(
      [queues, queues.toReversed()].flatMap((all) => [
        ...new Map(all.map((queue) => [keyOf(queue), queue])).values(),
      ]),
    );
    return [...this.#homes.values()].some(({ task, queue }) =>
      [...samples].some((to) => to !== queue && this.#refuses(task, queue, to)),
    );
  }

  /** Each task's pid, and the CPU that it belongs on. */
  get expected(): [number, number][] {
    return [...this.#homes].map(([pid, { queue }]) => [pid, queue.cpu]);
  }

  /** What takes back the refused moves since the last look. The others are accepted. */
  review(locate: (pid: number) => TaskPosition | undefined): Placement[] {
    const strays: { task: Task; home: Queue; now: Queue }[] = [];
    for (const [pid, { task, queue: home }] of this.#homes) {
      const position = locate(pid);
      const now = position?.isRunnable ? this.#queues.get(position.cpu) : undefined;
      if (now === undefined) this.#forget(pid);
      else if (now !== home) strays.push({ task, home, now });
    }
    const undoing: OneWayMove[] = [];
    for (const { task, home, now } of strays) {
      if (now.cpu !== this.#goals.get(task.pid) && this.#refuses(task, home, now))
        undoing.push({ op: "move", pid: task.pid, from: now.cpu, to: home.cpu });
      else this.#settle(task, now);
    }
    return pairedUp(undoing);
  }

  /** For a task that could not be moved back. */
  giveUp(action: Placement): void {
    for (const { pid } of migrationsOf(action)) this.#forget(pid);
  }

  #forget(pid: number): void {
    const home = this.#homes.get(pid);
    home?.queue.tasks.delete(home.task);
    this.#homes.delete(pid);
  }

  #settle(task: Task, queue: Queue): void {
    this.#forget(task.pid);
    this.#homes.set(task.pid, { task, queue });
    queue.tasks.add(task);
  }

  #refuses(task: Task, from: Queue, to: Queue): boolean {
    // No model may keep a task waiting while a CPU is idle.
    if (to.tasks.size === 0 && from.tasks.size > 1) return false;
    const supply = (source: MoveSource): unknown => {
      if (source.of === "task")
        return "left" in source ? this.marks.tasks.get(task.pid) : inputOf(task, source.input);
      const { cpu, inputs, tasks } = source.of === "from" ? from : to;
      if ("left" in source) return this.marks.intensiveCpus.has(cpu);
      if (source.input === "tasks") return tasks.size;
      if (source.input !== "weight") return inputs[source.input];
      return Math.min(sum([...tasks].map((each) => inputOf(each, "weight"))), SIDE_INPUTS.weight.max);
    };
    const fields = fieldsOfMove(this.balancer.schema).map(([name, source]) => [name, supply(source)]);
    return this.balancer.vetoes(Object.fromEntries(fields) as Move);
  }
}
