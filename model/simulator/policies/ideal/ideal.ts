import { groupBy } from "../../../basics/group-by.js";
import { MS, SECOND } from "../../constants.js";
import type { Process } from "../../process.js";
import type { Program } from "../../programs.js";
import { Random } from "../../random.js";
import { type Runqueue, tradePlaces } from "../../runqueue.js";
import type { Scenario } from "../../scenario.js";
import { Cfs } from "../cfs.js";
import { gather, paperStakes, type Stakes } from "./gather.js";
import { Ledger } from "./ledger.js";
import { MeanField } from "./mean-field.js";
import { isTaken, type Seat, seatsOn, type Trade } from "./seat.js";
import { spread } from "./spread.js";

/** How often it looks at what has changed, and at most how often it moves tasks between caches for speed. */
const LOOK_NS = 100 * MS;
const SPREAD_NS = SECOND;
/** After a move of the stock balancer it looks sooner: this long after its last look, for each CPU. */
const RELOOK_PER_CPU_NS = 2 * MS;

/** What it remembers of one node. */
interface Plan {
  readonly queues: readonly Runqueue[];
  /** When to search between caches next, or `Infinity` until something changes. */
  spreadAt: number;
  /** By cache. */
  stakes: Map<number, Stakes>;
}

/**
 * The ceiling: the stock scheduler decides how much CPU time each task gets, and a search that knows the true
 * profiles decides where in its node. It is no part of the model, and no kernel could run it.
 */
export class Ideal extends Cfs {
  readonly #plans: readonly Plan[];
  readonly #ledger = new Ledger();
  readonly #searchRandom: Random;
  /** What each CPU had after the last look. */
  readonly #seen = new Map<Runqueue, readonly (Program | undefined)[]>();
  readonly #isLatency: boolean;
  #lookedAt = -Infinity;
  #isDisturbed = false;

  constructor(
    private readonly scenario: Scenario,
    queues: readonly Runqueue[],
    random: Random,
    seed: number,
  ) {
    super(scenario.machine.cpus, random);
    this.#isLatency = scenario.memory === "latency";
    this.#searchRandom = new Random(seed, -3);
    const nodes = groupBy(queues, ({ node }) => node).values();
    this.#plans = [...nodes].map((each) => ({ queues: each, spreadAt: 0, stakes: new Map() }));
  }

  /** A task that has a core to itself gets no more time on another. */
  override refuses(_task: Process, { runnable, siblings }: Runqueue): boolean {
    this.#isDisturbed = true;
    return runnable.length === 1 && siblings.every((sibling) => sibling.runnable.length === 0);
  }

  override tick(now: number): void {
    const soonest = this.#isDisturbed ? RELOOK_PER_CPU_NS * this.scenario.machine.cpus : LOOK_NS;
    if (now < this.#lookedAt + Math.min(soonest, LOOK_NS)) return;
    this.#lookedAt = now;
    this.#isDisturbed = false;
    const seats = this.#plans.map(({ queues }) => queues.flatMap((queue) => seatsOn(queue, this.#isLatency)));
    const taken = seats.flat().filter(isTaken);
    this.#ledger.update(taken);
    const before = taken.map(({ task, queue }) => ({ task, queue, migrations: task.migrations }));
    for (const [node, plan] of this.#plans.entries()) this.#improve(plan, seats[node], now);
    // The steps of a search are not moves.
    for (const { task, queue, migrations } of before)
      task.migrations = migrations + Number(task.queue !== queue);
  }

  #improve(plan: Plan, seats: readonly Seat[], now: number): void {
    this.#ledger.repay(seats.filter(isTaken), this.#trade);
    const changed = this.#changedAmong(seats);
    if (changed.length > 0) plan.spreadAt = Math.min(plan.spreadAt, Math.ceil(now / SPREAD_NS) * SPREAD_NS);
    if (this.#isLatency && now >= plan.spreadAt) {
      const field = new MeanField(this.scenario.machine, plan.queues, seats);
      const isSettled = spread(seats, field, this.#searchRandom, this.#trade);
      plan.spreadAt = isSettled ? Infinity : now + SPREAD_NS;
      const firsts = plan.queues.filter(({ cpu, llc }) => cpu === llc);
      plan.stakes = new Map(firsts.map((queue) => [queue.llc, field.stakesAt(queue)]));
      changed.push(...this.#changedAmong(seats));
    }
    if (changed.length === 0) return;

    const poolOf = ({ llc }: Runqueue): number => (this.#isLatency ? llc : 0);
    const pools = groupBy(seats.filter(isTaken), ({ queue }) => poolOf(queue));
    for (const [pool, queues] of groupBy(changed, poolOf)) {
      const own = pools.get(pool) ?? [];
      const stakes = plan.stakes.get(pool) ?? paperStakes(this.scenario.machine, own);
      gather(own, new Set(queues), stakes, this.#trade);
    }
    this.#changedAmong(seats);
  }

  /** The CPUs whose programs are not those of the last call. */
  #changedAmong(seats: readonly Seat[]): Runqueue[] {
    const changed: Runqueue[] = [];
    for (const [queue, own] of groupBy(seats, (seat) => seat.queue)) {
      const seen = this.#seen.get(queue);
      if (seen?.length === own.length && own.every(({ task }, index) => task?.program === seen[index]))
        continue;
      this.#seen.set(
        queue,
        own.map(({ task }) => task?.program),
      );
      changed.push(queue);
    }
    return changed;
  }

  readonly #trade: Trade = (one, other) => {
    if (one.task !== undefined && other.task !== undefined) {
      tradePlaces(one.task, other.task);
      this.#ledger.recordTrade(one.task, other.task);
    } else if (one.task !== undefined) other.queue.pull(one.task);
    else if (other.task !== undefined) one.queue.pull(other.task);
    [one.task, other.task] = [other.task, one.task];
  };
}
