import { formatCpuList } from "../basics/cpu-list.js";
import type { Interval, Task } from "../records/types.js";
import { NICE_0_WEIGHT } from "../schema/catalogue.js";
import { CACHE_LINE_BYTES } from "./constants.js";
import { queueInputsOf, taskInputsOf } from "./inputs.js";
import { fairShare, levelAt } from "./memory.js";
import type { Policy } from "./policies/policy.js";
import type { Process } from "./process.js";
import type { Random } from "./random.js";
import type { Runqueue } from "./runqueue.js";
import type { Machine } from "./scenario.js";
import { StockBalancer } from "./stock-balancer.js";

/** 1 MB/s for a nanosecond is a thousandth of a byte. */
const LINES_PER_MBPS_NS = 1e-3 / CACHE_LINE_BYTES;

/**
 * The CPUs that share one memory system. Contention is worked out once a tick, from the tasks that are
 * running when it starts. Within the tick, each CPU's sleeps, wake-ups and exits fall where they are due.
 */
export class Node {
  /** Counters, since the start. */
  traffic = 0;
  bufferFull = 0;
  /** Moves of the stock balancer that the policy refused. */
  vetoes = 0;
  #intervalTraffic = 0;
  #intervalBufferFull = 0;
  #level = 0;
  #shareMBps = Infinity;
  readonly #balancer: StockBalancer;

  constructor(
    readonly queues: readonly Runqueue[],
    private readonly machine: Machine,
    public policy: Policy,
    random: Random,
  ) {
    this.#balancer = new StockBalancer(queues, random, (task, from, to) => {
      const refused = this.policy.refuses(task, from, to);
      if (refused) this.vetoes++;
      return refused;
    });
  }

  tick(start: number, end: number): void {
    this.#balancer.tick(start);
    let demand = 0;
    let hasWakers = false;
    for (const queue of this.queues) {
      if ((queue.current === undefined || start >= queue.sliceEnd) && queue.runnable.length > 0)
        this.policy.schedule(queue, start);
      if (queue.current !== undefined) demand += queue.current.bandwidthMBps;
      if (queue.nextWake < end) hasWakers = true;
    }
    if (hasWakers) this.#placeWakers(end);
    this.#level = levelAt(this.machine, demand);
    this.#shareMBps = demand > this.machine.bandwidthMBps ? this.#fairShare() : this.machine.bandwidthMBps;
    for (const queue of this.queues) this.#run(queue, start, end);
  }

  /** What the patch would record: the counters, and the tasks that are runnable now. */
  closeInterval(timeNs: number, durationNs: number): Interval {
    const tasks = this.queues.flatMap(({ cpu, runnable }) =>
      runnable.map((process): Task => {
        const { pid, plan, runtimeNs, traffic } = process;
        const { name: comm, allowed } = plan;
        const task = { pid, comm, cpu, runtimeNs, traffic: Math.round(traffic), ...taskInputsOf(process) };
        return allowed === undefined ? task : { ...task, allowed };
      }),
    );
    // Rounded apart, so that a level of exactly a·n² + b never comes out above it and predicts n + 1.
    const bufferFull = Math.min(Math.floor(this.#intervalBufferFull), Number.MAX_SAFE_INTEGER);
    const traffic = Math.ceil(this.#intervalTraffic);
    this.#intervalBufferFull = this.#intervalTraffic = 0;
    const cpus = formatCpuList(this.queues.map(({ cpu }) => cpu));
    const counts = { timeNs, durationNs, domain: this.queues[0].node, cpus, bufferFull, traffic };
    return { ...counts, ...queueInputsOf(this.queues), tasks };
  }

  #fairShare(): number {
    const demands = this.queues.map(({ current }) => current?.bandwidthMBps ?? 0);
    return fairShare(demands, this.machine.bandwidthMBps);
  }

  /** As select_idle_sibling() does: a task wakes where it slept, unless that CPU is busy and another idle. */
  #placeWakers(end: number): void {
    const idle = this.queues.filter(({ runnable, nextWake }) => runnable.length === 0 && nextWake >= end);
    for (const queue of this.queues) {
      if (idle.length === 0) return;
      if (queue.nextWake >= end || queue.runnable.length === 0) continue;
      for (const task of queue.sleeping.filter(({ wakeAt }) => wakeAt < end)) {
        const index = idle.findIndex((target) => task.mayRunOn(target));
        if (index >= 0) idle.splice(index, 1)[0].pull(task);
      }
    }
  }

  #run(queue: Runqueue, start: number, end: number): void {
    for (let now = start; now < end; ) {
      while (queue.nextWake <= now) this.policy.wake(queue);
      if (queue.current === undefined && queue.runnable.length > 0) this.policy.schedule(queue, now);
      const available = Math.min(end, queue.nextWake) - now;
      if (queue.current === undefined) {
        queue.idleNs += available;
        now += available;
      } else {
        now += this.#execute(queue, queue.current, now, available);
      }
    }
  }

  /** Runs a task until its next milestone, or for all of `available`, and returns how long that was. */
  #execute(queue: Runqueue, task: Process, now: number, available: number): number {
    const level = Math.max(this.#level, task.soloLevel);
    let speed = task.speedAt(level);
    if (task.bandwidthMBps * speed > this.#shareMBps) speed = this.#shareMBps / task.bandwidthMBps;
    const left = task.milestone - task.workNs;
    const reaches = left <= available * speed;
    const elapsed = reaches ? Math.min(Math.ceil(left / speed), available) : available;
    const lines = elapsed * speed * task.bandwidthMBps * LINES_PER_MBPS_NS;

    task.workNs += elapsed * speed;
    task.vruntime += elapsed * (NICE_0_WEIGHT / task.weight);
    task.cpuNs += elapsed;
    task.runtimeNs += elapsed;
    task.traffic += lines;
    this.traffic += lines;
    this.bufferFull += lines * level;
    this.#intervalTraffic += lines;
    this.#intervalBufferFull += lines * level;
    if (reaches) this.#passMilestone(queue, task, now + elapsed);
    return elapsed;
  }

  #passMilestone(queue: Runqueue, task: Process, now: number): void {
    const next = task.passMilestone(now);
    if (next === "sleeps") queue.sleep(task);
    if (next === "exits") queue.detach(task);
    if (queue.runnable.length === 0) this.#balancer.hasten(queue);
  }
}
