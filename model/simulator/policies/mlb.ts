import type { Balancer } from "../../balancer/balancer.js";
import { InputError } from "../../basics/errors.js";
import type { Decision } from "../../records/types.js";
import type { Process } from "../process.js";
import type { Random } from "../random.js";
import { exchange, type Runqueue } from "../runqueue.js";
import { Cfs } from "./cfs.js";

function taskOn(queues: readonly Runqueue[], cpu: number, pid: number): Process {
  const task = queues[cpu - queues[0].cpu]?.runnable.find((each) => each.pid === pid);
  if (task === undefined) throw new InputError(`the model swapped pid ${pid}, which is not on CPU ${cpu}`);
  return task;
}

/** The stock scheduler with the patch: it carries out what the core decides, and decides nothing. */
export class Mlb extends Cfs {
  constructor(
    cpus: number,
    random: Random,
    private readonly balancer: Balancer,
  ) {
    super(cpus, random);
  }

  override refuses(task: Process, from: Runqueue, to: Runqueue): boolean {
    return this.balancer.vetoes({
      mark: task.mark,
      fromIntensive: from.intensive,
      toIntensive: to.intensive,
      fromTasks: from.runnable.length,
      toTasks: to.runnable.length,
    });
  }

  override rebalance(queues: readonly Runqueue[], decision: Decision): void {
    const intensive = new Set(decision.intensive);
    for (const queue of queues) queue.intensive = intensive.has(queue.cpu);
    for (const action of decision.actions) {
      if (action.op === "swap")
        exchange(taskOn(queues, action.from, action.pid), taskOn(queues, action.to, action.withPid));
    }
  }
}
