import { groupBy } from "../../../basics/group-by.js";
import { SECOND } from "../../constants.js";
import type { Program } from "../../programs.js";
import type { Random } from "../../random.js";
import type { Runqueue } from "../../runqueue.js";
import type { Scenario } from "../../scenario.js";
import { worthOfCompany } from "./company.js";
import { type Appraisal, gather } from "./gather.js";
import { LatencyField, type MeanField, PaperField, presentOn } from "./mean-field.js";
import { isTaken, type Seat, type Trade } from "./seat.js";
import { spread } from "./spread.js";

/** How often at most it moves tasks between caches for speed, and works out afresh what company is worth. */
const ROUND_NS = SECOND;
/** The speeds that each of the two searches may work out in a round. The next round goes on from there. */
const ROUND_BUDGET = 400_000;

/** The search for the best placement within one node. */
export class NodeSearch {
  /** What each CPU had when it was last looked at. */
  readonly #seen = new Map<Runqueue, readonly (Program | undefined)[]>();
  /** CPUs that have changed, and have not been gathered since. */
  readonly #changed = new Set<Runqueue>();
  readonly #worths = new Map<string, number>();
  #budget = 0;
  /** `Infinity` until something changes. */
  #roundAt = 0;

  constructor(
    private readonly scenario: Scenario,
    readonly queues: readonly Runqueue[],
    private readonly random: Random,
    private readonly trade: Trade,
  ) {}

  improve(seats: readonly Seat[], now: number): void {
    const nextRound = (Math.floor(now / ROUND_NS) + 1) * ROUND_NS;
    if (this.#noteChanges(seats)) this.#roundAt = Math.min(this.#roundAt, nextRound);
    if (now >= this.#roundAt) {
      this.#worths.clear();
      this.#budget = ROUND_BUDGET;
      this.#roundAt = this.#spread(seats) ? Infinity : nextRound;
    }
    if (this.#changed.size === 0) return;

    const appraise = this.#appraisal(seats);
    const pools = groupBy(seats.filter(isTaken), ({ queue }) => this.#poolOf(queue));
    for (const pool of pools.values()) gather(pool, this.#changed, appraise, this.trade);
    this.#noteChanges(seats);
    if (this.#budget > 0) this.#changed.clear();
    else this.#roundAt = Math.min(this.#roundAt, nextRound);
  }

  /** The CPUs among which a move is free, and changes nobody's mean traffic. */
  #poolOf({ llc }: Runqueue): number {
    return this.scenario.memory === "latency" ? llc : 0;
  }

  /** Returns whether there is nothing left to gain by it. */
  #spread(seats: readonly Seat[]): boolean {
    if (this.#poolOf(this.queues[0]) === this.#poolOf(this.queues[this.queues.length - 1])) return true;
    const field = new LatencyField(this.scenario.machine, presentOn(this.queues, seats));
    const isSettled = spread(
      seats,
      field,
      { tries: ROUND_BUDGET / seats.length, random: this.random },
      this.trade,
    );
    this.#noteChanges(seats);
    return isSettled;
  }

  #appraisal(seats: readonly Seat[]): Appraisal {
    const { machine, memory } = this.scenario;
    let field: MeanField | undefined;
    let usual: number[] | undefined;
    return (queue, kinds, tenants) => {
      const key = `${this.#poolOf(queue)} ${kinds}`;
      if (this.#worths.has(key) || this.#budget <= 0) return this.#worths.get(key);
      field ??= new (memory === "latency" ? LatencyField : PaperField)(
        machine,
        presentOn(this.queues, seats),
      );
      usual ??= field.speeds();
      const own = tenants();
      this.#budget -= usual.length * new Set(own.map(([task]) => task.program)).size;
      return this.#worths.set(key, worthOfCompany(field, usual, own)).get(key);
    };
  }

  /** Returns whether any CPU's programs are not those of the last call. */
  #noteChanges(seats: readonly Seat[]): boolean {
    let hasChanged = false;
    for (const [queue, own] of groupBy(seats, (seat) => seat.queue)) {
      const seen = this.#seen.get(queue);
      if (seen?.length === own.length && own.every(({ task }, index) => task?.program === seen[index]))
        continue;
      this.#seen.set(
        queue,
        own.map(({ task }) => task?.program),
      );
      this.#changed.add(queue);
      hasChanged = true;
    }
    return hasChanged;
  }
}
