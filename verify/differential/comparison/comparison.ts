import { stepBudget } from "../../../model/balancer/budget.js";
import { breachOf, type Invariants } from "../../../model/balancer/invariants.js";
import { ModelFailure } from "../../../model/basics/errors.js";
import { Op, type Step } from "../../../model/core/policy.js";
import type { Backend } from "../backends/backend.js";
import type { Harness } from "../backends/harness.js";
import type { Origin, Source, Trial } from "../trials/trial.js";
import { decode } from "../wire/decoder.js";
import {
  deathFault,
  decisionFault,
  decisionOf,
  invariantFault,
  modelFault,
  recordedFault,
  watchFault,
} from "./faults.js";
import { type Call, type Disagreement, Pipeline } from "./pipeline.js";
import { ModelTimeout, type Reference } from "./reference.js";
import type { Fault, Tally } from "./result.js";
import { emptyTally } from "./tally.js";

export interface ComparisonOptions extends Pick<Backend, "hangMs" | "slowdown"> {
  /** The policy's own. Those of safety are always checked. */
  readonly invariants?: Invariants;
  /** Called after each batch. */
  readonly onProgress?: (tally: Tally) => void;
}

export interface Failure {
  readonly fault: Fault;
  readonly origin: Origin;
  /** The inputs of the failing step, last, after the earlier steps of its run that are still at hand. */
  readonly steps: readonly Step[];
  /** The model never returned, so the step must not be tried again. */
  readonly isEndless: boolean;
}

interface StepCall extends Call {
  readonly origin: Origin;
  readonly cpus: number;
  readonly tasks: number;
  readonly stop?: string;
  readonly swaps: number;
  readonly moves: number;
  readonly promotes: number;
  readonly demotes: number;
}

/** Below this size, the back end's own limit for a hang is ample. */
const LARGE_REQUEST_WORDS = 4096;

/** Runs one source through the model and the C, side by side, up to the first fault. */
export class Comparison {
  readonly tally: Tally;
  readonly #pipeline: Pipeline<StepCall>;
  /** The trial that the model is in the middle of. */
  #running?: Trial;
  #found?: { fault: Fault; origin: Origin; request: Uint32Array; isEndless: boolean };

  constructor(
    private readonly reference: Reference,
    harness: Harness,
    private readonly options: ComparisonOptions,
  ) {
    this.tally = emptyTally(reference.kit.schema);
    this.#pipeline = new Pipeline(harness, reference.balance, options.hangMs, (call) => this.#count(call));
  }

  async run(source: Pick<Source, "trials">): Promise<Failure | undefined> {
    for await (const group of source.trials()) {
      const trials = group[Symbol.iterator]();
      while (this.#fill(trials)) {
        const disagreement = await this.#pipeline.submit();
        if (disagreement !== undefined) return this.#explain(disagreement);
        this.options.onProgress?.(this.tally);
      }
      if (this.#found !== undefined) break;
    }
    // The C may have gone wrong on an earlier interval than the model did.
    const disagreement = await this.#pipeline.drain();
    if (disagreement !== undefined) return this.#explain(disagreement);
    if (this.#found === undefined) {
      this.#pipeline.close();
      return undefined;
    }
    const { request, ...found } = this.#found;
    return { ...found, steps: this.#stepsUpTo(found.origin, request) };
  }

  /** True if it stopped because the batch is full. */
  #fill(trials: Iterator<Trial>): boolean {
    const batch = this.#pipeline.batch;
    const began = performance.now();
    try {
      return this.reference.guarded(() => {
        while (!batch.isFull) {
          const next = trials.next();
          if (next.done || !this.#take(next.value)) return false;
        }
        return true;
      });
    } catch (error) {
      if (!(error instanceof RangeError) || this.#running === undefined) throw error;
      const start = batch.calls.at(-1)?.requestEnd ?? 0;
      const request = batch.requests.view(start).slice();
      const { origin } = this.#running;
      this.#found = { fault: modelFault(error), origin, request, isEndless: error instanceof ModelTimeout };
      const { balance } = this.reference;
      if (error instanceof ModelFailure && balance.shape.watch !== undefined) {
        // The C must fail too, at the same place.
        balance.failure(batch.replies, error.place);
        batch.calls.push(callOf(this.#running, batch.requests.length, batch.replies.length));
        batch.limitMs += this.options.slowdown * (performance.now() - began);
      } else {
        batch.requests.length = start;
      }
      return false;
    }
  }

  /** False if the model is at fault. */
  #take(trial: Trial): boolean {
    const { params, state, interval, decision, origin } = trial;
    const { core, balance } = this.reference;
    const batch = this.#pipeline.batch;
    const start = batch.requests.length;
    balance.request(batch.requests, trial, stepBudget(interval));

    const began = batch.requests.length - start > LARGE_REQUEST_WORDS ? performance.now() : 0;
    this.#running = trial;
    core.balance(params, state, interval, decision);
    this.#running = undefined;
    if (began > 0) batch.limitMs += this.options.slowdown * (performance.now() - began);
    balance.reply(batch.replies, trial);
    batch.calls.push(callOf(trial, batch.requests.length, batch.replies.length));

    const breach = breachOf(trial, this.options.invariants);
    const fault = breach
      ? invariantFault(trial, breach, core)
      : origin.recorded && recordedFault(trial, origin.recorded, this.reference.kit.schema);
    if (fault === undefined) return true;
    this.#found = { fault, origin, request: batch.requests.view(start).slice(), isEndless: false };
    return false;
  }

  #count({ origin, cpus, tasks, stop, swaps, moves, promotes, demotes }: StepCall): void {
    if (origin === this.#found?.origin) return;
    const tally = this.tally;
    tally.intervals++;
    tally.cpus += cpus;
    tally.tasks += tasks;
    if (origin.recorded !== undefined) tally.recorded++;
    if (stop !== undefined && Object.hasOwn(tally.stops, stop)) tally.stops[stop]++;
    tally.actions.swap += swaps;
    tally.actions.demote += demotes;
    tally.actions.promote += promotes;
    if (moves > 0) tally.actions.move = (tally.actions.move ?? 0) + moves;
  }

  #explain({ call: { origin }, expected, answer }: Disagreement<StepCall>): Failure {
    const steps = this.#stepsUpTo(origin);
    const { schema } = this.reference.kit;
    const model = expected.value as unknown as Step;
    const fault =
      answer.kind === "reply"
        ? (watchFault("decision", expected, answer) ??
          decisionFault(steps[steps.length - 1], model, answer.value as unknown as Step, schema))
        : deathFault(answer, expected.failedAt === undefined ? decisionOf(model, schema) : undefined);
    return { fault, origin, steps, isEndless: false };
  }

  #stepsUpTo(last: Origin, request?: Uint32Array): Step[] {
    const requests = this.#pipeline
      .history()
      .filter(({ call: { origin } }) => origin.run === last.run && origin.domain === last.domain)
      .filter(({ call: { origin } }) => origin.position < last.position || (origin === last && !request))
      .map((entry) => entry.request);
    // The first word is the call's number.
    return [...requests, ...(request ? [request] : [])].map((words) => {
      const taken = decode(this.reference.balance.shape.request, words.subarray(1))?.value;
      return { params: {}, state: {}, ...taken } as unknown as Step;
    });
  }
}

function callOf({ interval, decision, origin }: Trial, requestEnd: number, replyEnd: number): StepCall {
  let tasks = 0;
  let swaps = 0;
  let promotes = 0;
  let demotes = 0;
  for (const queue of interval.queues) tasks += queue.tasks.length;
  for (const { op } of decision.actions) {
    if (op === Op.Swap) swaps++;
    else if (op === Op.Promote) promotes++;
    else if (op === Op.Demote) demotes++;
  }
  const cpus = interval.queues.length;
  const moves = decision.actions.length - swaps - promotes - demotes;
  return { requestEnd, replyEnd, origin, cpus, tasks, stop: decision.stop, swaps, moves, promotes, demotes };
}
