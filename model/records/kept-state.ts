import { parseCpuList } from "../basics/cpu-list.js";
import { groupBy } from "../basics/group-by.js";
import type { Fields } from "../basics/value-checks.js";
import type * as core from "../core/policy.js";
import { MAX_CPUS } from "../core/policy.js";
import { keyOf, type Schema } from "../schema/schema.js";
import { ownField } from "../schema/values.js";
import { ANY_CPU } from "./core-conversion.js";
import { withoutOthersZeros } from "./states.js";
import { type Structs, structList, structsOf } from "./structs.js";
import type { DomainState, Interval, Params, Task } from "./types.js";

/** Scratch space: where each online CPU's runqueue stands in the interval being built. */
const queuePosition = new Uint16Array(MAX_CPUS);

/** A domain's state and its tasks' memories, as a trace's header holds them. */
export function storedState(
  schema: Schema,
  params: Params,
  domain: number,
  state: core.State,
  memories: Iterable<readonly [pid: number, memory: object]>,
): DomainState {
  const own = schema.state.map((field) => [keyOf(field, "name"), ownField(state, field.name)]);
  const ofTasks = schema.memory.length > 0 ? { taskMemory: Object.fromEntries(memories) } : {};
  return structuredClone(
    withoutOthersZeros({ domain, ...Object.fromEntries(own), ...ofTasks }, params, schema),
  );
}

/**
 * What one domain keeps from step to step. A task keeps its memory only from one interval of the domain
 * to the next, so it starts at zero when it is new, has missed an interval or comes from elsewhere.
 */
export class KeptState {
  readonly state: core.State;
  /** By pid, with the number of the last interval that listed the task. */
  readonly #memories = new Map<number, { memory: object; listedIn: number }>();
  readonly #structs: Structs;
  #intervals = 0;

  /** `stored` must be valid: see `checkStates`. */
  constructor(
    private readonly schema: Schema,
    stored?: DomainState,
  ) {
    this.#structs = structsOf(schema);
    this.state = this.#structs.state();
    if (stored === undefined) return;
    const copy = structuredClone(stored);
    for (const field of schema.state) {
      const value = ownField(copy, keyOf(field, "name"));
      if (value !== undefined) Reflect.set(this.state, field.name, value);
    }
    for (const [pid, memory] of Object.entries<Fields>(copy.taskMemory ?? {}))
      this.#memories.set(Number(pid), { memory, listedIn: 0 });
  }

  /** The structs for the domain's next step. The interval must be valid: see `checkInterval`. */
  advance(interval: Interval): core.Interval {
    const [structs, schema] = [this.#structs, this.schema];
    const { cpus, set } = parseCpuList(interval.cpus);
    const given = schema.inputs.queue.length > 0 ? interval.queues : undefined;
    const inputs = given && new Map(given.map((queue) => [queue.cpu, queue]));
    const tasksAt = structList<core.Task[]>();
    for (const cpu of cpus) queuePosition[cpu] = tasksAt.push(structList()) - 1;

    const remembers = schema.memory.length > 0;
    const tasks = schema.takesSleepers ? interval.tasks : interval.tasks.filter(({ asleep }) => !asleep);
    this.#intervals++;
    const words = Math.ceil(schema.limits.cpus / 32);
    for (const task of tasks) {
      const allowed = task.allowed === undefined ? ANY_CPU : parseCpuList(task.allowed).set;
      const fitted = allowed.length > words ? allowed.slice(0, words) : allowed;
      const memory = remembers ? this.#recall(task) : undefined;
      tasksAt[queuePosition[task.cpu]].push(structs.task(task, fitted, memory));
    }
    if (this.#memories.size > tasks.length)
      for (const [pid, { listedIn }] of this.#memories)
        if (listedIn < this.#intervals) this.#memories.delete(pid);
    // A sleeper that the model does not see has still used its CPU.
    const counted =
      tasks.length < interval.tasks.length ? groupBy(interval.tasks, ({ cpu }) => cpu) : undefined;
    const queues = structList<core.Runqueue>();
    for (const cpu of cpus)
      queues.push(structs.queue(cpu, cpus[0], inputs?.get(cpu), tasksAt[queues.length], counted?.get(cpu)));
    return structs.interval(interval.durationNs, interval.bufferFull, interval.traffic, set, queues);
  }

  stored(domain: number, params: Params): DomainState {
    const memories = [...this.#memories].map(([pid, { memory }]) => [pid, memory] as const);
    return storedState(this.schema, params, domain, this.state, memories);
  }

  #recall({ pid, fresh }: Task): object {
    let kept = fresh ? undefined : this.#memories.get(pid);
    if (kept === undefined) {
      kept = { memory: this.#structs.memory() ?? {}, listedIn: 0 };
      this.#memories.set(pid, kept);
    }
    kept.listedIn = this.#intervals;
    return kept.memory;
  }
}
