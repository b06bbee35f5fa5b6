import { NICE_0_WEIGHT } from "../../../schema/catalogue.js";
import type { Machine } from "../../machines.js";
import { type Channel, Channels, Flow } from "../../memory/channels.js";
import { slopesAt } from "../../memory/latency-curve.js";
import type { Process } from "../../process.js";
import type { Runqueue } from "../../runqueue.js";
import type { Stakes } from "./gather.js";
import { isTaken, type Seat } from "./seat.js";

/** Finer than a tick needs, since a search compares placements that differ little. */
const TOLERANCE = 1e-6;

function remove(flows: Flow[], flow: Flow): void {
  flows.splice(flows.indexOf(flow), 1);
}

/** The latency model of one node, with every task running at once for its share of the time. */
export class MeanField {
  readonly #channels: Channels;
  readonly #flows = new Map<Process, Flow>();

  constructor(machine: Machine, queues: readonly Runqueue[], seats: readonly Seat[]) {
    this.#channels = new Channels(machine);
    for (const { task, queue, share, busyThreads } of seats.filter(isTaken))
      this.#add(task, queue, share, busyThreads);
    for (const queue of queues) {
      const sleepers = [...queue.runnable, ...queue.sleeping].filter((task) => !this.#flows.has(task));
      for (const task of sleepers) this.#add(task, queue, task.duty / Math.max(queue.duty, 1), 1);
    }
  }

  /** The sum of the logarithms of the tasks' speeds, by weight: what `mlb compare` calls gain. */
  value(): number {
    this.#channels.settle(TOLERANCE);
    let value = 0;
    for (const [{ weight }, flow] of this.#flows) value += weight * Math.log(flow.speed());
    return value / NICE_0_WEIGHT;
  }

  /** Supposes that a task, if there is one, is on another CPU of the node. */
  suppose(task: Process | undefined, { cpu }: Runqueue): void {
    const flow = task && this.#flows.get(task);
    if (flow === undefined) return;
    remove(flow.link.flows, flow);
    flow.link = this.#channels.linkOf(cpu);
    flow.link.flows.push(flow);
  }

  /** For the tasks under one CPU's cache. */
  stakesAt({ cpu, node }: Runqueue): Stakes {
    this.#channels.settle(TOLERANCE);
    const [link, memory] = [this.#channels.linkOf(cpu), this.#channels.nodes[node]].map(stakesOf);
    return {
      exposureOf: ({ stallShare }) => stallShare,
      perMBps: link.perMBps + memory.perMBps,
      perSquareMBps: link.perSquareMBps + memory.perSquareMBps,
    };
  }

  #add(task: Process, { cpu, node }: Runqueue, presence: number, busyThreads: number): void {
    const flow = new Flow(this.#channels.linkOf(cpu), this.#channels.nodes[task.home]);
    flow.carry(task, task.home !== node, busyThreads);
    flow.presence = presence;
    for (const { flows } of [flow.link, flow.node]) flows.push(flow);
    this.#flows.set(task, flow);
  }
}

function stakesOf({ flows, utilisation, capacityMBps }: Channel): Omit<Stakes, "exposureOf"> {
  const [first, second] = slopesAt(utilisation);
  const exposure = flows.reduce(
    (total, flow) => total + (flow.presence * flow.timePerDelay) / flow.time(),
    0,
  );
  return { perMBps: first / capacityMBps, perSquareMBps: (exposure * second) / 2 / capacityMBps ** 2 };
}
