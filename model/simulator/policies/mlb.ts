import type { Balancer, Marks } from "../../balancer/balancer.js";
import { InputError } from "../../basics/errors.js";
import { migrationsOf } from "../../records/actions.js";
import type { Decision } from "../../records/types.js";
import { questionOf } from "../inputs.js";
import type { Process } from "../process.js";
import type { Random } from "../random.js";
import type { Runqueue } from "../runqueue.js";
import { Cfs } from "./cfs.js";

type Queues = ReadonlyMap<number, Runqueue>;

function taskOn(queues: Queues, cpu: number, pid: number): Process {
  const { runnable = [], sleeping = [] } = queues.get(cpu) ?? {};
  const task = [...runnable, ...sleeping].find((each) => each.pid === pid);
  if (task === undefined) throw new InputError(`the model moved pid ${pid}, which is not on CPU ${cpu}`);
  return task;
}

function queueOf(queues: Queues, cpu: number, pid: number): Runqueue {
  const queue = queues.get(cpu);
  if (queue === undefined) throw new InputError(`the model moved pid ${pid} to CPU ${cpu}, outside its node`);
  return queue;
}

/** The stock scheduler with the patch: it carries out what the core decides, and decides nothing. */
export class Mlb extends Cfs {
  constructor(
    cpus: number,
    random: Random,
    private readonly balancer: Balancer,
    /** By node. */
    private readonly marks: readonly (Marks | undefined)[],
  ) {
    super(cpus, random);
  }

  override refuses(task: Process, from: Runqueue, to: Runqueue, now: number): boolean {
    const move = questionOf(this.balancer.schema, task, { from, to }, now, this.marks[from.node]);
    return move !== undefined && this.balancer.vetoes(move);
  }

  override rebalance(queues: readonly Runqueue[], decision: Decision): void {
    const intensive = new Set(decision.intensive);
    for (const queue of queues) queue.intensive = intensive.has(queue.cpu);
    const byCpu = new Map(queues.map((queue) => [queue.cpu, queue]));
    for (const action of decision.actions) {
      const pulls = migrationsOf(action).map(({ pid, from, to }) => ({
        task: taskOn(byCpu, from, pid),
        queue: queueOf(byCpu, to, pid),
      }));
      // The kernel drops a one-way move that goes nowhere or breaks an affinity.
      if (action.op === "move" && (action.from === action.to || !pulls[0].task.mayRunOn(pulls[0].queue)))
        continue;
      for (const { task, queue } of pulls) queue.pull(task);
    }
  }
}
