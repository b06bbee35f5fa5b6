import type {
  CpuSet,
  Decision,
  Interval,
  Params,
  Runqueue,
  State,
  Task,
} from "../../../model/core/policy.js";
import { MAX_CPUS } from "../../../model/core/policy.js";
import { migrationsOf } from "../../../model/records/actions.js";
import { fromCoreAction } from "../../../model/records/core-conversion.js";
import { structList } from "../../../model/records/structs.js";
import type { QueueInputs } from "../../../model/records/types.js";
import { listsCpus } from "../../../model/schema/schema.js";
import type { Kit } from "../trials/trial.js";
import { countsFor, drawCounts, drawPrediction, drawWindow } from "./contention.js";
import { drawCpus, lookalikeOf, setOf } from "./cpus.js";
import type { Dice } from "./dice.js";
import { Edges } from "./edges.js";
import { drawQueueInputs } from "./inputs.js";
import { upTo } from "./numbers.js";
import type { Plan } from "./plan.js";
import { Workload } from "./workload.js";

/** Scratch space: where each online CPU's runqueue stands in the interval being built. */
const queuePosition = new Uint16Array(MAX_CPUS);

/** One memory domain in a closed loop: a step's actions decide where the next interval finds its tasks. */
export class Domain {
  readonly state: State;
  readonly #cpus: readonly number[];
  readonly #inputs: readonly QueueInputs[] | undefined;
  readonly #workload: Workload;
  readonly #hotplugChance: number;
  readonly #listsSleepers: boolean;
  #online: readonly number[];
  #onlineSet: CpuSet;
  #prediction: number;
  #isFresh = true;

  constructor(
    private readonly dice: Dice,
    private readonly kit: Kit,
    private readonly params: Params,
    private readonly plan: Plan,
  ) {
    const { limits, inputs } = kit.schema;
    const edges = new Edges(kit.schema, params);
    this.#online = this.#cpus = plan.wholeWords ? upTo(plan.cpus) : drawCpus(dice, plan.cpus, limits.cpus);
    this.#inputs = inputs.queue.length > 0 ? drawQueueInputs(dice, edges, this.#cpus) : undefined;
    this.#onlineSet = setOf(this.#online);
    this.#hotplugChance = dice.pick([0, 0, 0.1, 0.3]);
    this.#listsSleepers = kit.schema.takesSleepers && dice.chance(0.7);
    const places = dice.order(plan.cpus).map((index) => this.#cpus[index]);
    this.#workload = new Workload(dice, kit, edges, plan, places);

    const listed =
      plan.listed ?? (dice.chance(0.3) ? 0 : dice.between(1, plan.cpus) >> (dice.chance(0.25) ? 0 : 1));
    const intensive: number[] = [];
    for (let index = 0; index < listed; index++) intensive.push(places[index]);
    this.#prediction = plan.predicted ?? Math.max(1, drawPrediction(dice, listed, plan.cpus));
    this.state = kit.structs.state();
    if (kit.schema.hasEquations && plan.predicted === undefined)
      this.state.window = drawWindow(dice, params, this.#prediction, kit.schema);
    if (!listsCpus(kit.schema)) return;
    this.state.intensive = intensive;
    if (dice.chance(0.2)) this.#listOfflineCpus();
  }

  /** What each task keeps, where it has anything yet. */
  get memories(): (object | undefined)[] {
    return this.#workload.processes.map(({ memory }) => memory);
  }

  nextInterval(): Interval {
    const { dice, params, plan } = this;
    if (!this.#isFresh && plan.predicted === undefined) this.#drift();
    this.#isFresh = false;

    const { structs } = this.kit;
    const online = this.#online;
    const tasksAt = structList<Task[]>();
    for (const cpu of online) queuePosition[cpu] = tasksAt.push(structList()) - 1;
    for (const process of this.#workload.processes) {
      const isListed = !process.asleep || this.#listsSleepers;
      process.memory = isListed ? (process.memory ?? structs.memory()) : undefined;
      if (isListed)
        tasksAt[queuePosition[process.cpu]].push(structs.task(process, process.allowed, process.memory));
    }
    const queues = structList<Runqueue>();
    for (let index = 0; index < this.#cpus.length; index++) {
      const cpu = this.#cpus[index];
      if (queues.length < online.length && cpu === online[queues.length])
        queues.push(structs.queue(cpu, online[0], this.#inputs?.[index], tasksAt[queues.length]));
    }
    const isLarge = plan.listed !== undefined;
    const { bufferFull, traffic } = isLarge
      ? countsFor(dice, params, this.#prediction)
      : drawCounts(dice, params, this.#prediction, this.#workload.edges);
    return structs.interval(this.#workload.durationNs, bufferFull, traffic, this.#onlineSet, queues);
  }

  carryOut({ actions }: Decision): void {
    for (const action of actions) {
      for (const { pid, to } of migrationsOf(fromCoreAction(action))) {
        const process = this.#workload.processes.find((each) => each.pid === pid);
        if (process !== undefined && this.#online.includes(to)) process.cpu = to;
      }
    }
  }

  get #listed(): readonly number[] {
    return listsCpus(this.kit.schema) ? this.state.intensive : [];
  }

  #drift(): void {
    const { dice } = this;
    if (dice.chance(this.#hotplugChance))
      for (let count = dice.between(1, 3); count > 0; count--) this.#hotplug();
    this.#workload.drift(this.#online);
    if (dice.chance(0.4)) this.#prediction = drawPrediction(dice, this.#listed.length, this.#online.length);
  }

  #hotplug(): void {
    const { dice } = this;
    const cpu = dice.pick(this.#listed.length > 0 && dice.chance(0.3) ? this.#listed : this.#cpus);
    const before = this.#online;
    const online = this.#cpus.filter((other) => before.includes(other) !== (other === cpu));
    if (online.length === 0) return;
    this.#online = online;
    this.#onlineSet = setOf(online);
    for (const process of this.#workload.processes) if (process.cpu === cpu) process.cpu = dice.pick(online);
  }

  /** As a recording that starts after hotplug would have them. */
  #listOfflineCpus(): void {
    const { dice, state } = this;
    for (let count = dice.between(1, 3); count > 0; count--) {
      const cpu = lookalikeOf(dice, dice.pick(this.#cpus));
      if (cpu >= this.kit.schema.limits.cpus || this.#cpus.includes(cpu) || state.intensive.includes(cpu))
        continue;
      state.intensive.splice(dice.between(0, state.intensive.length), 0, cpu);
    }
  }
}
