import { REFILL_NS } from "../constants.js";
import type { Machine } from "../machines.js";
import type { Process } from "../process.js";
import type { Program } from "../programs.js";
import type { Runqueue } from "../runqueue.js";
import { Channels, Flow } from "./channels.js";
import type { Memory } from "./memory.js";

/** Of the idle latency: the last step of one tick's search, and of the ticks after it, while nothing changes. */
const TOLERANCE = { tick: 0.01, rest: 1e-9 };

const IDLE = { program: { bandwidthMBps: 0, sensitivity: 0, stallShare: 0 }, soloLatency: 1 };

/** The flow of one CPU, and what it was last set up for. */
class CpuFlow extends Flow {
  program: Program = IDLE.program;
  activeThreads = 0;
}

/** Tasks stall on memory, whose latency rises with the traffic on their cache's link and in their pages' node. */
export class LatencyMemory implements Memory {
  readonly refillNs = REFILL_NS;
  readonly #channels: Channels;
  readonly #flows: readonly CpuFlow[];
  /** For a task that was not running when the tick began. */
  readonly #latecomer: Flow;
  readonly #threads: number;
  /** For each CPU, the other threads of its core that are busy. */
  readonly #busySiblings: Int32Array;
  #isAtRest = true;

  constructor(
    machine: Machine,
    private readonly queues: readonly Runqueue[],
  ) {
    const channels = new Channels(machine);
    this.#channels = channels;
    this.#threads = machine.threadsPerCore ?? 1;
    this.#busySiblings = new Int32Array(queues.length);
    this.#flows = queues.map(({ cpu, node }) => new CpuFlow(channels.linkOf(cpu), channels.nodes[node]));
    this.#latecomer = new CpuFlow(channels.links[0], channels.nodes[0]);
    for (const flow of this.#flows) for (const { flows } of [flow.link, flow.node]) flows.push(flow);
  }

  settle(): void {
    if (this.#threads > 1) this.#countSiblings();
    for (const queue of this.queues) if (this.#follow(queue)) this.#isAtRest = false;
    if (!this.#isAtRest) this.#isAtRest = this.#channels.settle(TOLERANCE.tick) <= TOLERANCE.rest;
  }

  speedOf(task: Process, { cpu, node }: Runqueue): number {
    const flow = this.#flows[cpu];
    const home = this.#channels.nodes[task.home];
    if (flow.program === task.program && flow.node === home) return flow.speed();
    this.#latecomer.link = flow.link;
    this.#latecomer.node = home;
    this.#latecomer.carry(task, task.home !== node, this.#busySiblings[cpu] + 1);
    return this.#latecomer.speed();
  }

  #countSiblings(): void {
    const { queues } = this;
    for (let first = 0; first < queues.length; first += this.#threads) {
      const end = first + this.#threads;
      let busy = 0;
      for (let cpu = first; cpu < end; cpu++) if (queues[cpu].current !== undefined) busy++;
      for (let cpu = first; cpu < end; cpu++)
        this.#busySiblings[cpu] = queues[cpu].current === undefined ? busy : busy - 1;
    }
  }

  /** Sets a CPU's flow up for what it is running, and returns whether that is new. */
  #follow({ cpu, node, current }: Runqueue): boolean {
    const flow = this.#flows[cpu];
    const program = current === undefined ? IDLE.program : current.program;
    const home = current === undefined ? flow.node : this.#channels.nodes[current.home];
    const activeThreads = this.#busySiblings[cpu] + 1;
    if (flow.program === program && flow.node === home && flow.activeThreads === activeThreads) return false;
    if (flow.node !== home) {
      flow.node.flows.splice(flow.node.flows.indexOf(flow), 1);
      home.flows.push(flow);
      flow.node = home;
    }
    flow.program = program;
    flow.activeThreads = activeThreads;
    flow.carry(current ?? IDLE, home !== this.#channels.nodes[node], activeThreads);
    return true;
  }
}
