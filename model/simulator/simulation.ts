import { Balancer, type Marks } from "../balancer/balancer.js";
import type { Outcome } from "../balancer/outcome.js";
import { type Core, schemaOf } from "../balancer/shipped-core.js";
import { describeFailure, InputError } from "../basics/errors.js";
import { groupBy } from "../basics/group-by.js";
import { oneOf, wholeNumber } from "../basics/value-checks.js";
import { countOf } from "../records/actions.js";
import { waitAfterMs } from "../records/params.js";
import { fittedToWindow } from "../records/states.js";
import type { DomainState, Interval, Params } from "../records/types.js";
import { StockBalancer } from "./balancing/stock-balancer.js";
import { MS, SECOND, TICK_NS } from "./constants.js";
import { LatencyMemory } from "./memory/latency-memory.js";
import type { Memory } from "./memory/memory.js";
import { PaperMemory } from "./memory/paper-memory.js";
import { Node } from "./node.js";
import { Noise } from "./noise.js";
import { Cfs } from "./policies/cfs.js";
import { Ideal } from "./policies/ideal/ideal.js";
import { Mlb } from "./policies/mlb.js";
import { POLICIES, type Policy, type PolicyName } from "./policies/policy.js";
import { intensitiesForVbsc } from "./policies/stored-intensities.js";
import { Vbsc } from "./policies/vbsc.js";
import type { Process } from "./process.js";
import { MAX_SEED, Random } from "./random.js";
import { type Runqueue, runqueuesOf } from "./runqueue.js";
import { paramsFor, type Scenario } from "./scenario.js";
import { MAX_SECONDS } from "./scenario-schema.js";
import { toNs, Workload } from "./workload.js";

export interface SimulationOptions {
  /** Default: `mlb`. */
  readonly policy?: PolicyName;
  /** From 0 to 2^32-1. Default: 1. */
  readonly seed?: number;
  /** Default: the shipped core. */
  readonly core?: Core;
}

/** One node's interval, and the model's step on it. */
export interface SimulatedInterval {
  /** A trace record. It has a `decision` only under `mlb`; under other policies the model just looks on. */
  readonly interval: Interval;
  readonly outcome: Outcome;
  /** What a trace's header must say before this interval: at the start, and after a change of settings. */
  readonly header?: { readonly params: Params; readonly state: readonly DomainState[] };
}

/** A machine running a scenario. The same scenario and options always give the same run. */
export class Simulation {
  now = 0;
  intervals = 0;
  swaps = 0;
  /** One-way moves. */
  moves = 0;
  /** Moves of the stock balancer that the policy refused. */
  vetoes = 0;
  /** The most CPUs that were intensive at once. */
  peakIntensive = 0;
  policy: PolicyName;
  readonly seed: number;
  readonly queues: readonly Runqueue[];
  readonly nodes: readonly Node[];
  readonly #workload: Workload;
  readonly #stock: StockBalancer;
  readonly #memory: Memory;
  readonly #random: Random;
  readonly #noise: Noise;
  readonly #core: Core | undefined;
  /** Of each node's last step. As in the kernel, they outlast a change of parameters. */
  readonly #marks: Marks[] = [];
  #balancer: Balancer;
  #scheduler: Policy;
  #header: SimulatedInterval["header"];
  #intervalStart = 0;
  /** The wait that the last step asked for, if it was MLB's. */
  #askedMs = Infinity;

  constructor(
    public scenario: Scenario,
    { policy = "mlb", seed = 1, core }: SimulationOptions = {},
  ) {
    const { machine } = scenario;
    this.policy = oneOf(policy, "policy", POLICIES);
    this.seed = wholeNumber(seed, "seed", 0, MAX_SEED);
    this.#core = core;
    this.#random = new Random(seed, 0);
    this.#noise = new Noise(seed);
    this.#balancer = this.#newBalancer(scenario, []);

    this.queues = runqueuesOf(machine);
    this.nodes = [...groupBy(this.queues, ({ node }) => node)]
      .sort(([a], [b]) => a - b)
      .map(([, queues]) => new Node(queues, machine));
    this.#memory =
      scenario.memory === "latency"
        ? new LatencyMemory(machine, this.queues)
        : new PaperMemory(machine, this.nodes);
    this.#stock = new StockBalancer(this.queues, new Random(seed, -2), (task, from, to) => {
      const refused = from.node === to.node && this.#scheduler.refuses(task, from, to, this.now);
      if (refused) this.vetoes++;
      return refused;
    });
    this.#workload = new Workload(machine, this.queues, seed);
    if (scenario.background !== undefined) this.#workload.startBackground(scenario.background);
    this.#workload.follow(scenario.tasks, 0);
    this.#scheduler = this.#newPolicy();
  }

  get tasks(): readonly Process[] {
    return this.#workload.tasks;
  }

  /** The model as it stands now. */
  get balancer(): Pick<Balancer, "params" | "schema" | "state"> {
    return this.#balancer;
  }

  /** Goes on under another policy, or with a scenario whose tasks or parameters have been amended. */
  amend(scenario: Scenario, policy: PolicyName): void {
    const previous = { params: this.scenario.params, policy: this.policy };
    this.scenario = scenario;
    this.policy = policy;
    this.#workload.follow(scenario.tasks, this.now);
    if (policy !== previous.policy) {
      for (const queue of this.queues) queue.intensive = false;
      this.#marks.length = 0;
      this.#askedMs = Infinity;
      this.#balancer = this.#newBalancer(scenario, []);
    } else if (scenario.params !== previous.params) {
      this.#balancer = this.#newBalancer(scenario, this.#balancer.state());
    }
    this.#scheduler = this.#newPolicy();
  }

  /** Runs up to a time, unless a step is due by then. Returns whether it did. */
  runTo(timeNs: number): boolean {
    const isInInterval = timeNs < this.#intervalEnd();
    if (isInInterval) this.#runUntil(timeNs, false);
    return isInInterval;
  }

  /** Runs one more interval, even past the scenario's end. */
  step(): SimulatedInterval[] {
    this.#runUntil(this.#intervalEnd(), false);
    return this.#closeInterval();
  }

  /** Runs to the scenario's end. As in the kernel, an interval that is cut short leads to no step. */
  *run(): Generator<SimulatedInterval> {
    const { durationSeconds } = this.scenario;
    const end = toNs(durationSeconds ?? MAX_SECONDS);
    for (;;) {
      this.#runUntil(Math.min(end, this.#intervalEnd()), durationSeconds === undefined);
      if (this.now < this.#intervalEnd()) return;
      yield* this.#closeInterval();
    }
  }

  #intervalEnd(): number {
    return this.#intervalStart + Math.min(this.#askedMs * MS, toNs(this.scenario.intervalSeconds));
  }

  #runUntil(limit: number, stopsWhenDone: boolean): void {
    while (this.now < limit && !(stopsWhenDone && this.#workload.isDone())) this.#tick(limit);
  }

  #tick(limit: number): void {
    const nextTick = (Math.floor(this.now / TICK_NS) + 1) * TICK_NS;
    const { barriers } = this.#workload;
    let end = Math.min(nextTick, limit, this.#workload.nextEvent);
    this.#stock.tick(this.now);
    this.#scheduler.tick(this.now);
    for (const node of this.nodes) node.schedule(this.#scheduler, this.now, end);
    this.#memory.settle();
    for (const barrier of barriers) end = Math.min(end, barrier.soonestOpening(this.now, this.#memory));
    for (const node of this.nodes) {
      node.run(this.#scheduler, this.#memory, this.now, end);
      if (node.hasLostTask && this.scenario.cgroups !== undefined) this.#workload.reweigh();
      node.hasLostTask = false;
    }
    this.now = end;
    if (end === this.#workload.nextEvent) this.#workload.startAndKill(end);
    for (const barrier of barriers) barrier.openIfFull(end, this.#scheduler);
  }

  #closeInterval(): SimulatedInterval[] {
    const { noise } = this.scenario;
    const intervals = this.nodes
      .map((node) => node.closeInterval(this.now, this.now - this.#intervalStart))
      .map((exact) => (noise ? this.#noise.read(exact, noise) : exact));
    this.#intervalStart = this.now;
    for (const task of this.tasks) task.beginInterval(this.now);
    const steps = intervals.map((interval, node) => this.#decide(this.nodes[node], interval));
    const decisions = steps.flatMap(({ interval }) => interval.decision ?? []);
    this.#askedMs = waitAfterMs(decisions, Infinity);
    this.intervals += steps.length;
    this.peakIntensive = Math.max(this.peakIntensive, this.queues.filter((queue) => queue.intensive).length);
    return steps;
  }

  #decide(node: Node, interval: Interval): SimulatedInterval {
    let outcome: Outcome;
    try {
      ({ outcome, marks: this.#marks[node.queues[0].node] } = this.#balancer.stepAndMark(interval));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new InputError(`at ${this.now / SECOND} s, ${describeFailure(error)}`);
    }
    const { decision } = outcome;
    for (const { pid, intensity } of intensitiesForVbsc(this.#balancer, interval, outcome))
      this.tasks[pid - 1].intensity = intensity;
    this.#scheduler.rebalance(node.queues, decision);
    const header = this.#header;
    this.#header = undefined;
    if (this.policy !== "mlb") return { interval, outcome, header };
    this.swaps += countOf(decision.actions, "swap");
    this.moves += countOf(decision.actions, "move");
    return { interval: { ...interval, decision }, outcome, header };
  }

  #newBalancer(scenario: Scenario, before: readonly DomainState[]): Balancer {
    const params = paramsFor(scenario, this.#core);
    const state = fittedToWindow(before, params, schemaOf(this.#core));
    this.#header = { params, state };
    return new Balancer(params, { state, core: this.#core });
  }

  #newPolicy(): Policy {
    const { machine, epochMs } = this.scenario;
    if (this.policy === "vbsc") return new Vbsc(epochMs * MS);
    if (this.policy === "cfs") return new Cfs(machine.cpus, this.#random);
    if (this.policy === "ideal") return new Ideal(this.scenario, this.queues, this.#random, this.seed);
    return new Mlb(machine.cpus, this.#random, this.#balancer, this.#marks);
  }
}
