import { basename } from "node:path";
import { headerFor, type TraceHeader } from "../../formats/trace/header.js";
import { readTrace, type TraceRecord } from "../../formats/trace/read.js";
import { balancerFor, stepAt } from "../../formats/trace/replay.js";
import type { Balancer } from "../../model/balancer/balancer.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import { InputError } from "../../model/basics/errors.js";
import { migrationsOf } from "../../model/records/actions.js";
import { cachesOf } from "../../model/records/caches.js";
import type { Settings } from "../../model/records/params.js";
import type { DomainState, Params } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { checkSize } from "./size.js";
import type { CpuView, Moment, TaskView, Timeline } from "./timeline.js";

/** A trace held in memory. A position is the number of an interval. */
export class TraceTimeline implements Timeline {
  position = 1;
  #state: { readonly core: Core; readonly params: Settings; readonly moments: readonly Moment[] };

  private constructor(
    readonly path: string,
    private readonly records: readonly TraceRecord[],
    core: Core,
  ) {
    this.#state = { core, params: {}, moments: [] };
    this.useCore(core);
  }

  static async load(path: string, core: Core): Promise<TraceTimeline> {
    const records: TraceRecord[] = [];
    let size = 0;
    for await (const batch of readTrace(path, core)) {
      for (const record of batch) {
        records.push(record);
        if (record.kind === "interval")
          size = checkSize(size, record.interval, "mlb replay streams any trace");
      }
    }
    if (size === 0) throw new InputError(`${path}: the trace has no intervals`);
    return new TraceTimeline(path, records, core);
  }

  get title(): string {
    return `${basename(this.path)} (${this.#header().source ?? "unlabelled"} trace of ${this.end} intervals)`;
  }

  get end(): number {
    return this.moments().length;
  }

  get params(): Params {
    return this.#header().params;
  }

  get schema(): Schema {
    return schemaOf(this.#state.core);
  }

  /** Worked out again from the header in force, since a state for every moment would fill the heap. */
  states(): DomainState[] {
    const past = this.moments().slice(0, this.position);
    const balancer = balancerFor(this.#header(), { core: this.#state.core });
    for (const { interval } of past.slice(past.findLastIndex(({ header }) => header)))
      balancer.step(interval);
    return balancer.state();
  }

  moments(): readonly Moment[] {
    return this.#state.moments;
  }

  cpus(): CpuView[] {
    if (this.position === 0) return [];
    const { interval, outcome } = this.moments()[this.position - 1];
    const movedTo = new Map(outcome.decision.actions.flatMap(migrationsOf).map(({ pid, to }) => [pid, to]));
    const intensities = new Map(outcome.tasks.map(({ pid, intensity }) => [pid, intensity]));
    const tasksOn = new Map(parseCpuList(interval.cpus).cpus.map((cpu) => [cpu, [] as TaskView[]]));
    for (const { pid, comm = "pid", cpu, asleep = false } of interval.tasks) {
      const task = { pid, name: comm, intensity: intensities.get(pid) ?? null, asleep };
      tasksOn.get(movedTo.get(pid) ?? cpu)?.push(task);
    }
    const intensive = new Set(outcome.decision.intensive);
    const domain = interval.domain ?? 0;
    const caches = cachesOf(interval);
    return [...tasksOn].map(([cpu, tasks]) => ({
      cpu,
      domain,
      llc: caches.get(cpu) ?? cpu,
      intensive: intensive.has(cpu),
      tasks,
    }));
  }

  seek(position: number): void {
    this.position = position;
  }

  /** For the whole trace, in place of its own. */
  setParams(change: Settings): void {
    const params = { ...this.#state.params, ...change };
    this.#state = { ...this.#state, params, moments: this.replay(params) };
  }

  useCore(core: Core): void {
    this.#state = { ...this.#state, core, moments: this.replay({}, core) };
  }

  /** What the model decides with some parameters changed. It changes nothing here. */
  replay(change: Settings, core: Core = this.#state.core): Moment[] {
    const params = { ...this.#state.params, ...change };
    const moments: Moment[] = [];
    let balancer: Balancer | undefined;
    let header: TraceHeader | undefined;
    for (const record of this.records) {
      if (record.kind === "header") {
        balancer = balancerFor(this.#headerAt(record, core), { params, core });
        // The decisions are made anew, by the revision that the model has.
        header = { ...record.header, revision: undefined, params: balancer.params, state: balancer.state() };
      } else if (balancer !== undefined) {
        const outcome = stepAt(balancer, record.interval, this.path, record.line);
        const interval = { ...record.interval, decision: outcome.decision };
        moments.push({ interval, outcome, header, position: moments.length + 1, acted: true });
        header = undefined;
      }
    }
    return moments;
  }

  #headerAt({ header, line }: { header: TraceHeader; line: number }, core: Core): TraceHeader {
    try {
      return headerFor(header, schemaOf(core));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${this.path}:${line}: ${error.message}`) : error;
    }
  }

  #header(): TraceHeader {
    const last = Math.max(this.position, 1);
    return this.moments().findLast(({ header, position }) => header && position <= last)
      ?.header as TraceHeader;
  }
}
