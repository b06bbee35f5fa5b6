import type {
  CpuSet,
  Decision,
  Interval,
  Params,
  Runqueue,
  State,
  Task,
} from "../../../model/core/policy.js";
import { MILLION } from "../../../model/core/policy.js";
import { U53_MAX } from "../../../model/core/subset.js";
import { migrationsOf } from "../../../model/records/actions.js";
import { ANY_CPU, fromCoreAction } from "../../../model/records/core-conversion.js";
import { structList } from "../../../model/records/structs.js";
import type { QueueInputs, TaskInputs } from "../../../model/records/types.js";
import { listsCpus } from "../../../model/schema/schema.js";
import type { Kit } from "../trials/trial.js";
import type { Draw } from "./behaviour.js";
import { countsFor, drawWindow } from "./contention.js";
import { affinityBelow, drawAffinity, drawCpus, setOf } from "./cpus.js";
import type { Dice } from "./dice.js";
import { Edges } from "./edges.js";
import { countFor, scaleUp, upTo } from "./numbers.js";
import {
  drawTopology,
  topologyInputStyle,
  topologyIntensityStyle,
  topologyRuntimeStyle,
} from "./topology-behaviour.js";
import type { TopologyPlan } from "./topology-plan.js";
import { drawPids } from "./workload.js";

/** In the short ones, a time slice is more than a few percent. In the longest, a few percent pass 32 bits. */
const DURATIONS_MS = [1, 100, 4000, 4000, 200_000];

interface Resident extends TaskInputs {
  readonly pid: number;
  readonly allowed: CpuSet;
  readonly memory: object | undefined;
  cpu: number;
  runtimeNs: number;
  traffic: number;
}

interface Cpu {
  readonly inputs: QueueInputs;
  /** Its rank in the plan, and in the interval. */
  readonly place: number;
  readonly position: number;
}

/** A closed loop as `Domain` is, on a machine of caches and cores, with tasks that are alike enough to trade. */
export class TopologyDomain {
  readonly state: State;
  readonly #online: readonly number[];
  readonly #onlineSet: CpuSet;
  readonly #cpus = new Map<number, Cpu>();
  readonly #residents = new Map<number, Resident>();
  readonly #edges: Edges;
  readonly #durationNs: number;
  readonly #runtime: Draw;
  readonly #intensity: (place: number) => number;
  #isFresh = true;

  constructor(
    private readonly dice: Dice,
    private readonly kit: Kit,
    private readonly params: Params,
    private readonly plan: TopologyPlan,
  ) {
    const { limits } = kit.schema;
    this.#edges = new Edges(kit.schema, params);
    this.#online = drawCpus(dice, plan.cpus, limits.cpus);
    this.#onlineSet = setOf(this.#online);
    const positions = dice.chance(0.3) ? upTo(plan.cpus) : dice.order(plan.cpus);
    const places = positions.map((position) => this.#online[position]);
    for (const [place, inputs] of drawTopology(dice, plan, places).entries())
      this.#cpus.set(places[place], { inputs, place, position: positions[place] });

    this.#durationNs = plan.staged?.durationNs ?? MILLION * dice.pick(DURATIONS_MS);
    this.#runtime = topologyRuntimeStyle(dice, plan, this.#edges, this.#durationNs);
    this.#intensity = topologyIntensityStyle(dice, plan);
    const inputs = topologyInputStyle(dice, plan, this.#edges);
    const confinedShare = plan.staged ? 0 : dice.pick([0, 0, 0, 0.15, 0.5]);
    for (const [index, pid] of drawPids(dice, plan.tasks).entries()) {
      const place = plan.staged?.isPiled && index >= plan.busyCpus ? 0 : index % plan.busyCpus;
      const cpu = places[place];
      const allowed = dice.chance(confinedShare)
        ? affinityBelow(limits.cpus, drawAffinity(dice, cpu, places), cpu)
        : ANY_CPU;
      const { nice, weight, runnablePercent, awakePercent, tgid } = inputs(place);
      const memory = kit.structs.memory();
      this.#residents.set(pid, {
        pid,
        cpu,
        runtimeNs: 0,
        traffic: 0,
        allowed,
        memory,
        nice,
        weight,
        runnablePercent,
        awakePercent,
        tgid,
      });
    }

    this.state = kit.structs.state();
    if (kit.schema.hasEquations) this.state.window = drawWindow(dice, params, 1, kit.schema);
    if (listsCpus(kit.schema)) this.state.intensive = places.slice(0, dice.below(3));
  }

  nextInterval(): Interval {
    const { dice } = this;
    const { structs } = this.kit;
    // A step leaves little to do, unless much changes.
    const changedShare = this.#isFresh ? 1 : dice.pick([0.2, 1, 1]);
    this.#isFresh = false;
    const tasksAt = structList<Task[]>();
    while (tasksAt.length < this.#online.length) tasksAt.push(structList());
    let total = 0;
    for (const resident of this.#residents.values()) {
      const { place, position } = this.#at(resident.cpu);
      if (dice.chance(changedShare)) {
        resident.runtimeNs = this.#runtime();
        resident.traffic = countFor(dice, this.#intensity(place), resident.runtimeNs || 1, 0);
      }
      tasksAt[position].push(structs.task(resident, resident.allowed, resident.memory));
      total = Math.min(total + resident.traffic, U53_MAX);
    }
    const queues = structList<Runqueue>();
    for (const cpu of this.#online)
      queues.push(structs.queue(cpu, this.#online[0], this.#at(cpu).inputs, tasksAt[queues.length]));
    const [bufferFull, traffic] = this.#counts(total);
    return structs.interval(this.#durationNs, bufferFull, traffic, this.#onlineSet, queues);
  }

  carryOut({ actions }: Decision): void {
    for (const action of actions) {
      for (const { pid, to } of migrationsOf(fromCoreAction(action))) {
        const resident = this.#residents.get(pid);
        if (resident !== undefined && this.#cpus.has(to)) resident.cpu = to;
      }
    }
  }

  #at(cpu: number): Cpu {
    return this.#cpus.get(cpu) as Cpu;
  }

  /** Mostly with contention, and with enough traffic to measure it. That is mostly the tasks' `total`. */
  #counts(total: number): [bufferFull: number, traffic: number] {
    const { dice, params } = this;
    const least = scaleUp(this.#edges.greatest.taskRate, this.#durationNs, MILLION);
    if (this.plan.staged) return [0, Math.max(least, total)];
    if (dice.chance(0.06)) return [dice.below(3), Math.max(0, least - dice.below(2))];
    const { bufferFull, traffic } = countsFor(dice, params, dice.pick([0, 1, 1, 1, 2, 2, 3, 9]));
    if (total >= least && dice.chance(0.8)) return [scaleUp(total, bufferFull, traffic || 1), total];
    return traffic >= least ? [bufferFull, traffic] : [0, least];
  }
}
