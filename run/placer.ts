// The model at user level. It carries out what the core decides, and decides nothing.
import { setTimeout as sleep } from "node:timers/promises";
import { Helper } from "../host/helper.js";
import type { ProcessTree } from "../host/machine/process-tree.js";
import { locateTask } from "../host/machine/task.js";
import { IntervalWatch, type Observation } from "../measure/watch/intervals.js";
import { Balancer } from "../model/balancer/balancer.js";
import { movesTasks } from "../model/records/actions.js";
import { DEFAULT_INTERVAL_MS } from "../model/records/params.js";
import type { Interval } from "../model/records/types.js";
import { carryOut } from "./carry-out.js";
import { type Plan, refuseBesideMlb } from "./plan.js";
import { Tally } from "./tally.js";
import { VetoGuard } from "./veto.js";

/** The periods grow with the threads to be read, so that watching takes under 2% of a CPU. */
const STEP_MS = { least: 250, forEachThread: 2.5, forEachRunnable: 4, most: DEFAULT_INTERVAL_MS };
const LOOK_MS = { least: 40, forEachRunnable: 2 };
/** The first step only finds the threads, and starts their measurement. */
const FIRST_STEP_MS = 100;

export class Placer {
  readonly tally: Tally;
  readonly #balancer: Balancer;
  readonly #helpers: { readonly migrate: Helper; readonly watch: Helper } | undefined;
  #threads: Observation["threads"] = new Map();
  #guards: VetoGuard[] = [];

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
      this.tally.notes.push(...meter.notes());
      watch.close();
      await Promise.all([meter, ...Object.values(this.#helpers ?? {})].map((each) => each.close()));
    }
  }

  async #loop(tree: ProcessTree, watch: IntervalWatch, signal: AbortSignal): Promise<void> {
    let dueMs = performance.now() + Math.min(FIRST_STEP_MS, this.plan.intervalMs ?? Infinity);
    for (;;) {
      await this.#guardUntil(dueMs, signal);
      if (signal.aborted) return;
      const startedMs = performance.now();
      const { intervals, threads } = await watch.next();
      if (signal.aborted || !tree.isRootAlive) return;
      if (this.#helpers !== undefined) refuseBesideMlb();
      [this.#threads, this.#guards] = [threads, []];
      for (const interval of intervals) await this.#step(interval);
      const { least, forEachThread, forEachRunnable, most } = STEP_MS;
      const affordable = forEachThread * watch.threadCount + forEachRunnable * threads.size;
      dueMs = startedMs + (this.plan.intervalMs ?? Math.min(Math.max(affordable, least), most));
    }
  }

  async #step(interval: Interval): Promise<void> {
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
    if (this.#helpers === undefined) return;
    const attempts = await carryOut(
      this.#helpers.migrate,
      outcome.decision.actions.filter(movesTasks),
      this.#threads,
    );
    this.tally.addActions(attempts, this.#threads);
    const made = attempts.flatMap(({ action, obstacle }) => (obstacle ? [] : [action]));
    const guard = new VetoGuard(this.#balancer, interval, marks, made);
    if (guard.isNeeded) this.#guards.push(guard);
  }

  /** The last look comes just before the step, which so sees the placement that the veto would have kept. */
  async #guardUntil(dueMs: number, signal: AbortSignal): Promise<void> {
    const lookMs = Math.max(LOOK_MS.least, LOOK_MS.forEachRunnable * this.#threads.size);
    while (this.#helpers !== undefined && this.#guards.length > 0) {
      const leftMs = dueMs - performance.now();
      if (leftMs <= 0) break;
      const looks = Math.ceil(leftMs / lookMs);
      const expected = this.#guards
        .flatMap((guard) => guard.expected)
        .map(([pid, cpu]) => `expect ${pid} ${cpu}`);
      const answers = await this.#helpers.watch.ask([
        ...expected,
        `wait ${looks} ${Math.ceil(leftMs / looks)}`,
      ]);
      if (answers.at(-1) !== "1" || signal.aborted) return;
      for (const guard of this.#guards) {
        const attempts = await carryOut(this.#helpers.migrate, guard.review(locateTask), this.#threads);
        for (const { action, obstacle } of attempts) if (obstacle) guard.giveUp(action);
        this.tally.addVetoes(attempts);
      }
    }
    // Even a late step waits for a turn of the event loop, which passes signals on.
    await sleep(Math.max(dueMs - performance.now(), 0), undefined, { signal }).catch(() => {});
  }
}
