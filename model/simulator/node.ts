import { formatCpuList } from "../basics/cpu-list.js";
import { groupBy } from "../basics/group-by.js";
import type { Interval, Task } from "../records/types.js";
import { SLEEPER_LISTED_MS, TASKS_PER_CPU } from "../schema/catalogue.js";
import { placeWakers } from "./balancing/placement.js";
import { CACHE_LINE_BYTES, MS } from "./constants.js";
import { queueInputsOf, taskInputsOf } from "./inputs.js";
import { levelAt } from "./level.js";
import type { Machine } from "./machines.js";
import type { Memory } from "./memory/memory.js";
import type { Policy } from "./policies/policy.js";
import type { Process } from "./process.js";
import type { Runqueue } from "./runqueue.js";

/** 1 MB/s for a nanosecond is a thousandth of a byte. */
const LINES_PER_MBPS_NS = 1e-3 / CACHE_LINE_BYTES;

function latest(tasks: readonly Process[], most: number, lastActive: (task: Process) => number): Process[] {
  const seen =
    tasks.length <= most ? tasks : tasks.toSorted((a, b) => lastActive(b) - lastActive(a)).slice(0, most);
  return seen.filter((task) => !task.isKernelThread);
}

function recordOf(process: Process, cpu: number, now: number, durationNs: number, asleep: boolean): Task {
  const { pid, plan, runtimeNs, traffic } = process;
  const { name: comm, allowed } = plan;
  return {
    pid,
    comm,
    cpu,
    runtimeNs,
    traffic: Math.round(traffic),
    ...taskInputsOf(process, now, asleep, durationNs),
    ...(asleep && { asleep }),
    ...(allowed !== undefined && { allowed }),
  };
}

/** The kernel looks at those that ran or woke last, and leaves out its own threads. Sleepers get the room that is left. */
function listedOn({ cpu, runnable, sleeping }: Runqueue, now: number, durationNs: number): Task[] {
  const awake = latest(runnable, TASKS_PER_CPU, ({ pickedAt, wakeAt }) => Math.max(pickedAt, wakeAt));
  const recent = sleeping.filter(
    ({ isKernelThread, runtimeNs, sleptAt }) =>
      !isKernelThread && (runtimeNs > 0 || now - sleptAt <= SLEEPER_LISTED_MS * MS),
  );
  const asleep = latest(recent, TASKS_PER_CPU - awake.length, ({ sleptAt }) => sleptAt);
  return [
    ...awake.map((task) => recordOf(task, cpu, now, durationNs, false)),
    ...asleep.map((task) => recordOf(task, cpu, now, durationNs, true)),
  ];
}

/**
 * The CPUs that share one memory system. Contention is worked out once a tick, from the tasks that are
 * running when it starts. Within the tick, each CPU's sleeps, wake-ups and exits fall where they are due.
 */
export class Node {
  /** What the tasks that are running would ask of memory if each were alone, and the level that the counters read. */
  demandMBps = 0;
  level = 0;
  /** Whether a task has exited, since this was last cleared. */
  hasLostTask = false;
  /** Counters, before this interval and in it. */
  #earlierTraffic = 0;
  #earlierBufferFull = 0;
  #intervalTraffic = 0;
  #intervalBufferFull = 0;
  readonly #cpus: string;
  readonly #caches: readonly (readonly Runqueue[])[];

  constructor(
    readonly queues: readonly Runqueue[],
    private readonly machine: Machine,
  ) {
    this.#cpus = formatCpuList(queues.map(({ cpu }) => cpu));
    this.#caches = [...groupBy(queues, ({ llc }) => llc).values()];
  }

  get traffic(): number {
    return this.#earlierTraffic + this.#intervalTraffic;
  }

  get bufferFull(): number {
    return this.#earlierBufferFull + this.#intervalBufferFull;
  }

  /** Chooses what each CPU runs as a tick starts. */
  schedule(policy: Policy, start: number, end: number): void {
    let demand = 0;
    let hasWakers = false;
    for (const queue of this.queues) {
      if ((queue.current === undefined || start >= queue.sliceEnd) && queue.runnable.length > 0)
        policy.schedule(queue, start);
      if (queue.current !== undefined)
        demand += queue.current.program.bandwidthMBps / queue.current.slowdownOn(queue);
      if (queue.nextWake < end) hasWakers = true;
    }
    if (hasWakers) for (const cache of this.#caches) placeWakers(cache, end);
    this.demandMBps = demand;
    this.level = levelAt(this.machine, demand);
  }

  run(policy: Policy, memory: Memory, start: number, end: number): void {
    for (const queue of this.queues) {
      // Most CPUs, in most ticks, run one task throughout.
      const isQuiet = queue.nextWake >= end;
      if (isQuiet && queue.runnable.length === 0) queue.idleNs += end - start;
      else if (isQuiet && queue.current !== undefined) {
        const elapsed = this.#execute(memory, queue, queue.current, end - start);
        if (queue.current.workNs >= queue.current.milestone)
          this.#runEvents(policy, memory, queue, start + elapsed, end);
      } else this.#runEvents(policy, memory, queue, start, end);
    }
  }

  /** What the patch would record: the counters, and the tasks. */
  closeInterval(timeNs: number, durationNs: number): Interval {
    const listed = this.queues.map((queue) => listedOn(queue, timeNs, durationNs));
    const queues = queueInputsOf(this.queues, listed);
    for (const queue of this.queues) queue.busyNs = queue.traffic = 0;
    // Rounded apart, so that a level of exactly a·n² + b never comes out above it and predicts n + 1.
    const bufferFull = Math.min(Math.floor(this.#intervalBufferFull), Number.MAX_SAFE_INTEGER);
    const traffic = Math.ceil(this.#intervalTraffic);
    this.#earlierTraffic = this.traffic;
    this.#earlierBufferFull = this.bufferFull;
    this.#intervalBufferFull = this.#intervalTraffic = 0;
    const counts = { timeNs, durationNs, domain: this.queues[0].node, cpus: this.#cpus, bufferFull, traffic };
    return { ...counts, ...queues, tasks: listed.flat() };
  }

  #runEvents(policy: Policy, memory: Memory, queue: Runqueue, start: number, end: number): void {
    for (let now = start; ; ) {
      const task = queue.current;
      if (task !== undefined && task.workNs >= task.milestone) {
        const next = task.passMilestone(now);
        if (next === "sleeps") queue.sleep(task);
        if (next === "exits") {
          queue.detach(task);
          this.hasLostTask = true;
        }
      }
      if (now >= end) return;
      while (queue.nextWake <= now) policy.wake(queue);
      if (queue.current === undefined && queue.runnable.length > 0) policy.schedule(queue, now);
      const available = Math.min(end, queue.nextWake) - now;
      if (queue.current === undefined) queue.idleNs += available;
      now += queue.current === undefined ? available : this.#execute(memory, queue, queue.current, available);
    }
  }

  /** Runs a task until its next milestone, or for all of `available`, and returns how long that was. */
  #execute(memory: Memory, queue: Runqueue, task: Process, available: number): number {
    if (task.warmCache !== queue.cache) {
      if (task.warmCache >= 0) task.refillNs = memory.refillNs;
      task.warmCache = queue.cache;
    }
    const lost = Math.min(task.refillNs, available);
    const speed = memory.speedOf(task, queue);
    const left = task.milestone - task.workNs;
    const reaches = left <= (available - lost) * speed;
    const worked = reaches ? Math.min(Math.ceil(left / speed), available - lost) : available - lost;
    const lines = worked * speed * task.program.bandwidthMBps * LINES_PER_MBPS_NS;

    task.refillNs -= lost;
    task.workNs = reaches ? task.milestone : task.workNs + worked * speed;
    task.traffic += lines;
    queue.traffic += lines;
    queue.busyNs += lost + worked;
    this.#intervalTraffic += lines;
    this.#intervalBufferFull += lines * Math.max(this.level, task.soloLevel);
    return task.charge(lost + worked);
  }
}
