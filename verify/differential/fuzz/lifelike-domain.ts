// A run whose counts hang together from step to step, as a real machine's do. A policy that watches what its moves
// did goes deep only on such a run.
import {
  type CpuSet,
  type Decision,
  type Interval,
  MILLION,
  type Params,
  type Runqueue,
  type State,
  type Task,
} from "../../../model/core/policy.js";
import { migrationsOf } from "../../../model/records/actions.js";
import { fromCoreAction } from "../../../model/records/core-conversion.js";
import { defaultsOf, type Settings, waitAfterMs } from "../../../model/records/params.js";
import { structList } from "../../../model/records/structs.js";
import type { Schema } from "../../../model/schema/schema.js";
import type { Kit } from "../trials/trial.js";
import { drawCpus, setOf } from "./cpus.js";
import type { Dice } from "./dice.js";
import { roleOf } from "./edges.js";
import { drawIntensity, drawPlacement, processStyle, type Spawn, type Thread } from "./lifelike-load.js";
import { clamp } from "./numbers.js";

/** The user's `interval_ms`. */
const LONGEST_WAITS_MS = [100, 100, 100, 250, 1000, 4000];
/** No process has more threads. */
const PID_STRIDE = 8;
const UNLISTED_INTENSITIES = [0, 50_000];

/** Mostly the defaults, in place of what was drawn. */
export function drawLifelikeParams(dice: Dice, schema: Schema, drawn: Params): Params {
  const usual = Object.entries(defaultsOf(schema)).filter(() => dice.chance(0.9));
  return { ...drawn, ...Object.fromEntries(usual) };
}

/** Counts fall to about their least, and percentages go anywhere. */
export function drawChange(dice: Dice, { params }: Schema): Settings {
  const changes: Record<string, number> = {};
  for (const param of params) {
    if (param.type.kind !== "integer" || dice.chance(0.4)) continue;
    const { min, max } = param.type;
    if (roleOf(param) === "count") changes[param.name] = clamp(dice.below(2), min, max);
    if (roleOf(param) === "percent") changes[param.name] = dice.between(min, max);
  }
  return changes;
}

function loadOf({ weight, awakePercent }: Thread): number {
  return (weight * awakePercent) / 100;
}

interface Cpu {
  readonly llcId: number;
  readonly coreId: number;
  /** The part of its time that goes to interrupts and to tasks that are not listed. */
  readonly taken: number;
}

export class LifelikeDomain {
  readonly state: State;
  readonly #online: readonly number[];
  readonly #onlineSet: CpuSet;
  readonly #cpus: ReadonlyMap<number, Cpu>;
  readonly #spawn: Spawn;
  readonly #longestWaitMs: number;
  readonly #noise: number;
  /** How likely a thread is to be moved by the kernel, to change its traffic or to be replaced, between two steps. */
  readonly #churn: number;
  /** The buffer-full count for each line of traffic. */
  readonly #level: number;
  readonly #threads: Thread[];
  #waitMs: number;
  #lastTgid = 0;

  constructor(
    private readonly dice: Dice,
    private readonly kit: Kit,
    params: Params,
  ) {
    const { limits } = kit.schema;
    const perCore = dice.pick([1, 1, 2]);
    const perCache = perCore * dice.between(1, 3);
    const online = drawCpus(
      dice,
      Math.min(perCache * dice.pick([1, 2, 2, 2, 3]) + Number(perCache === 1), limits.cpus),
      limits.cpus,
    );
    const takenShare = dice.pick([0, 0, 0, 0.3]);
    const cpuAt = (place: number): Cpu => ({
      llcId: online[place - (place % perCache)],
      coreId: online[place - (place % perCore)],
      taken: dice.chance(takenShare) ? dice.pick([0.02, 0.1, 0.5]) : 0,
    });
    this.#online = online;
    this.#onlineSet = setOf(online);
    this.#cpus = new Map(online.map((cpu, place) => [cpu, cpuAt(place)]));
    this.#spawn = processStyle(dice, online);
    this.#threads = drawPlacement(dice, online, limits.tasks).flatMap((cpus) => this.#start(cpus));
    this.#waitMs = this.#longestWaitMs = dice.pick(LONGEST_WAITS_MS);
    this.#noise = dice.pick([0, 0, 0.02, 0.2]);
    this.#churn = dice.pick([0, 0.02, 0.2, 0.5]);
    this.#level = dice.pick([0, 0, 0.5, 2, 100]) * (params.baselinePpm / MILLION);
    this.state = kit.structs.state();
  }

  get memories(): (object | undefined)[] {
    return this.#threads.map(({ memory }) => memory);
  }

  nextInterval(): Interval {
    const durationNs = Math.round(this.#noisy(this.#waitMs * MILLION));
    const apartTgids = this.#apartTgids();
    const queues = structList<Runqueue>();
    let lines = 0;
    for (const cpu of this.#online) lines += this.#measure(cpu, durationNs, apartTgids, queues);
    const traffic = Math.round(this.#noisy(lines));
    return this.kit.structs.interval(
      durationNs,
      Math.round(traffic * this.#level),
      traffic,
      this.#onlineSet,
      queues,
    );
  }

  carryOut(decision: Decision): void {
    const { dice } = this;
    for (const action of decision.actions) {
      const moves = migrationsOf(fromCoreAction(action));
      const threads = moves.map(({ pid }) => this.#threads.find((thread) => thread.pid === pid));
      if (dice.chance(threads[0]?.undoChance ?? 0)) continue;
      for (const [index, thread] of threads.entries())
        if (thread && this.#cpus.has(moves[index].to)) thread.cpu = moves[index].to;
    }
    for (const [index, thread] of this.#threads.entries()) {
      if (!dice.chance(this.#churn)) continue;
      if (dice.chance(0.1)) [this.#threads[index]] = this.#start([thread.cpu]);
      else if (dice.chance(0.3)) thread.intensity = drawIntensity(dice);
      else this.#displace(thread);
    }
    this.#waitMs = waitAfterMs(this.kit.schema.asksForSteps ? [decision] : [], this.#longestWaitMs);
  }

  #start(cpus: readonly number[]): Thread[] {
    this.#lastTgid += PID_STRIDE;
    return this.#spawn(this.#lastTgid, cpus);
  }

  /** Mostly in trade for another, which keeps the load as even as it was. */
  #displace(thread: Thread): void {
    const other = this.dice.pick(this.#threads);
    if (thread.allowed.length > 0 || other.allowed.length > 0) return;
    if (this.dice.chance(0.95)) [thread.cpu, other.cpu] = [other.cpu, thread.cpu];
    else thread.cpu = this.dice.pick(this.#online);
  }

  #at(cpu: number): Cpu {
    return this.#cpus.get(cpu) as Cpu;
  }

  #noisy(value: number): number {
    return value * (1 + (this.#noise * this.dice.between(-100, 100)) / 100);
  }

  /** Of the processes whose threads are under several caches. */
  #apartTgids(): number[] {
    const apart: number[] = [];
    for (const { pid, tgid, cpu } of this.#threads) {
      if (pid === tgid || apart.includes(tgid)) continue;
      const { llcId } = this.#at(cpu);
      for (const other of this.#threads)
        if (other.tgid === tgid && this.#at(other.cpu).llcId !== llcId) apart.push(tgid);
    }
    return apart;
  }

  /**
   * Adds a CPU's runqueue, and returns its traffic. Threads share the CPU by weight while they are awake, and its
   * counts are theirs and the unlisted ones'.
   */
  #measure(cpu: number, durationNs: number, apartTgids: readonly number[], queues: Runqueue[]): number {
    const { structs, schema } = this.kit;
    const { llcId, coreId, taken } = this.#at(cpu);
    let load = 0;
    for (const thread of this.#threads) if (thread.cpu === cpu) load += loadOf(thread);
    let busyNs = Math.round(taken * durationNs);
    let traffic = Math.round((busyNs * this.dice.pick(UNLISTED_INTENSITIES)) / MILLION);
    const tasks = structList<Task>();
    for (const thread of this.#threads) {
      if (thread.cpu !== cpu) continue;
      const { pid, tgid, weight, awakePercent } = thread;
      const share = loadOf(thread) / (weight + load - loadOf(thread));
      const runtimeNs = Math.round(this.#noisy((1 - taken) * share * durationNs));
      const intensity = this.#noisy(thread.intensity * (apartTgids.includes(tgid) ? thread.paceApart : 1));
      const lines = Math.round((intensity * runtimeNs) / MILLION);
      busyNs += runtimeNs;
      traffic += lines;
      const asleep = !this.dice.chance(awakePercent / 100);
      const isListed = !asleep || schema.takesSleepers;
      thread.memory = isListed ? (thread.memory ?? structs.memory()) : undefined;
      const task = {
        pid,
        cpu,
        runtimeNs,
        traffic: lines,
        tgid,
        weight,
        awakePercent,
        runnablePercent: awakePercent,
        asleep,
      };
      if (isListed) tasks.push(structs.task(task, thread.allowed, thread.memory));
    }
    queues.push(
      structs.queue(
        cpu,
        this.#online[0],
        { llcId, coreId, traffic, busyNs: Math.min(busyNs, durationNs) },
        tasks,
      ),
    );
    return traffic;
  }
}
