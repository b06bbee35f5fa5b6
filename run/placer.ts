// The model at user level. It carries out what the core decides, and decides nothing.
import { setTimeout as sleep } from "node:timers/promises";
import { Helper } from "../host/helper.js";
import type { ProcessTree } from "../host/machine/process-tree.js";
import { locateTask } from "../host/machine/task.js";
import { IntervalWatch, type Observation } from "../measure/watch/intervals.js";
import { Balancer } from "../model/balancer/balancer.js";
import { movesTasks } from "../model/records/actions.js";
import type { Decision, Interval } from "../model/records/types.js";
import { carryOut } from "./carry-out.js";
import { lookWaitMs, stepWaitMs } from "./pace.js";
import { PendingMoves } from "./pending-moves.js";
import { type Plan, refuseBesideMlb } from "./plan.js";
import { Tally } from "./tally.js";
import { VetoGuard } from "./veto.js";

/** The first step only finds the threads, and starts their measurement. */
const FIRST_STEP_MS = 100;

/** What a domain's step leaves to be done until the next. */
interface Domain {
  readonly moves: PendingMoves;
  readonly guard: VetoGuard;
  isGuarded: boolean;
}

export class Placer {
  readonly tally: Tally;
  readonly #balancer: Balancer;
  readonly #helpers: { readonly migrate: Helper; readonly watch: Helper } | undefined;
  #threads: Observation["threads"] = new Map();
  #domains: Domain[] = [];

  /** `onStep` gets each interval with its decision, and without one if the model failed on it. */
  constructor(
    private readonly plan: Plan,
    private readonly onStep?: (interval: Interval) => void,
  ) {
    this.tally = new Tally(plan.traffic);
    this.#balancer = new Balancer(plan.header.params, { core: plan.core });
    this.#helpers = plan.helpers && {
      migrate: new Helper(plan.helpers.migrate),
      watch: new Helper(plan.helpers.watch),
    };
  }

  /** Until the signal, or the end of the tree's root. However it ends, there is nothing to give back. */
  async place(tree: ProcessTree, signal: AbortSignal): Promise<void> {
    const meter = this.plan.traffic.open();
    const watch = new IntervalWatch(tree, meter);
    // A helper that has been stopped must not outlast the signal.
    const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve));
    try {
      if (!signal.aborted) await Promise.race([this.#loop(tree, watch, signal), aborted]);
    } finally {
      this.#expire();
      this.tally.notes.push(...meter.notes());
      watch.close();
      await Promise.all([meter, ...Object.values(this.#helpers ?? {})].map((each) => each.close()));
    }
  }

  async #loop(tree: ProcessTree, watch: IntervalWatch, signal: AbortSignal): Promise<void> {
    let dueMs = performance.now() + Math.min(FIRST_STEP_MS, this.plan.intervalMs ?? Infinity);
    for (;;) {
      await this.#lookUntil(dueMs, signal);
      if (signal.aborted) return;
      const startedMs = performance.now();
      const { intervals, threads } = await watch.next();
      if (signal.aborted || !tree.isRootAlive) return;
      if (this.#helpers !== undefined) refuseBesideMlb();
      this.#expire();
      this.#threads = threads;
      const decisions: Decision[] = [];
      for (const interval of intervals) decisions.push(await this.#step(interval));
      const runnable = [...threads.values()].filter(({ isRunnable }) => isRunnable).length;
      dueMs =
        startedMs + stepWaitMs(decisions, { threads: watch.threadCount, runnable }, this.plan.intervalMs);
    }
  }

  async #step(interval: Interval): Promise<Decision> {
    let step: ReturnType<Balancer["stepAndMark"]> | undefined;
    try {
      step = this.#balancer.stepAndMark(interval);
    } finally {
      // An interval that is too large for the model would spoil the trace.
      const { tasks } = this.#balancer.schema.limits;
      if (interval.tasks.length <= tasks) this.onStep?.({ ...interval, decision: step?.outcome.decision });
    }
    const { outcome, marks } = step;
    this.tally.addStep(interval, outcome, this.#threads);
    if (this.#helpers === undefined) return outcome.decision;
    const actions = outcome.decision.actions.filter(movesTasks);
    const moves = new PendingMoves(interval, actions);
    const domain = {
      moves,
      guard: new VetoGuard(this.#balancer, interval, marks, actions),
      isGuarded: false,
    };
    this.#domains.push(domain);
    await this.#move(domain, this.#helpers.migrate);
    domain.isGuarded ||= domain.guard.isNeeded;
    return outcome.decision;
  }

  async #move(domain: Domain, helper: Helper): Promise<void> {
    const attempts = await domain.moves.advance(locateTask, (actions) =>
      carryOut(helper, actions, this.#threads),
    );
    this.tally.addActions(attempts, this.#threads);
    const made = attempts.filter(({ obstacle }) => !obstacle);
    for (const { action } of made) domain.guard.follow(action);
    if (made.length > 0) domain.isGuarded = domain.guard.isNeeded;
  }

  async #takeBack(guard: VetoGuard, helper: Helper): Promise<void> {
    const attempts = await carryOut(helper, guard.review(locateTask), this.#threads);
    for (const { action, obstacle } of attempts) if (obstacle) guard.giveUp(action);
    this.tally.addVetoes(attempts);
  }

  #expire(): void {
    for (const { moves } of this.#domains.splice(0)) this.tally.addActions(moves.expire(), this.#threads);
  }

  /** The last look comes just before the step, which so sees the placement that the veto would have kept. */
  async #lookUntil(dueMs: number, signal: AbortSignal): Promise<void> {
    while (this.#helpers !== undefined) {
      const expected = this.#domains.flatMap(({ guard, isGuarded }) => (isGuarded ? guard.expected : []));
      const awaited = this.#domains.flatMap(({ moves }) => moves.awaited);
      const leftMs = dueMs - performance.now();
      if (leftMs <= 0 || expected.length + awaited.length === 0) break;
      const looks = Math.ceil(leftMs / lookWaitMs(expected.length, awaited.length));
      const answers = await this.#helpers.watch.ask([
        ...expected.map(([pid, cpu]) => `expect ${pid} ${cpu}`),
        ...awaited.map(([pid, other]) => `await ${pid} ${other}`),
        `wait ${looks} ${Math.ceil(leftMs / looks)}`,
      ]);
      if (answers.at(-1) !== "1" || signal.aborted) return;
      for (const domain of this.#domains) {
        await this.#move(domain, this.#helpers.migrate);
        if (domain.isGuarded) await this.#takeBack(domain.guard, this.#helpers.migrate);
      }
    }
    // Even a late step waits for a turn of the event loop, which passes signals on.
    await sleep(Math.max(dueMs - performance.now(), 0), undefined, { signal }).catch(() => {});
  }
}
