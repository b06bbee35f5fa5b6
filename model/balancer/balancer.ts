import type * as core from "../core/types.js";
import type { Mark } from "../core/types.js";
import type { Move as CoreMove } from "../core/veto.js";
import { blankDecision, fromCoreDecision, toCoreInterval, toCoreParams } from "../records/core-conversion.js";
import { checkParams, type PartialParams } from "../records/params.js";
import type { Decision, DomainState, Interval, Params } from "../records/types.js";
import { checkInterval, checkStates } from "../records/validation.js";
import { type Core, shippedCore } from "./shipped-core.js";

export interface BalancerOptions {
  /** The state to resume from. Default: every domain empty. */
  readonly state?: readonly DomainState[];
  /** Default: the shipped core. */
  readonly core?: Core;
}

/** A tracked task, as a step saw it. */
export interface MeasuredTask {
  readonly pid: number;
  /** Before the step's swaps. */
  readonly cpu: number;
  readonly intensity: number;
  readonly mark: `${Mark}`;
}

/** A decision, with the working that led to it. */
export interface Outcome {
  readonly decision: Decision;
  /** Equation 4 for this interval alone. */
  readonly raw: number;
  /** The task that L9 chose, or 0 if the step ended before that. */
  readonly topPid: number;
  readonly tasks: readonly MeasuredTask[];
}

export type Move = Omit<CoreMove, "mark"> & { readonly mark: `${Mark}` };

/** MLB for a whole machine: one instance of the algorithm for each memory domain. */
export class Balancer {
  readonly params: Params;
  readonly #core: Core;
  readonly #states = new Map<number, core.State>();

  constructor(params: PartialParams, options: BalancerOptions = {}) {
    this.params = checkParams(params);
    this.#core = options.core ?? shippedCore;
    for (const { domain, window, intensive } of checkStates(options.state ?? [], this.params)) {
      this.#states.set(domain, { window: [...window], intensive: [...intensive] });
    }
  }

  /** Runs one step for the interval's domain. An invalid interval throws and changes nothing. */
  step(interval: Interval): Decision {
    const { decision, state } = this.#run(interval);
    return fromCoreDecision(decision, state);
  }

  /** Like `step`, and tells each task's intensity and mark as well. */
  stepInDetail(interval: Interval): Outcome {
    const { decision, state, interval: measured } = this.#run(interval);
    const tasks: MeasuredTask[] = [];
    for (const queue of measured.queues) {
      for (const { tracked, pid, cpu, intensity, mark } of queue.tasks) {
        if (tracked) tasks.push({ pid, cpu, intensity, mark });
      }
    }
    return { decision: fromCoreDecision(decision, state), raw: decision.raw, topPid: decision.topPid, tasks };
  }

  /** Whether the stock balancer must leave a task where it is. */
  vetoes(move: Move): boolean {
    return this.#core.vetoesMove(move as CoreMove);
  }

  /** A copy of every domain's state, for a trace header or another balancer. */
  state(): DomainState[] {
    return [...this.#states]
      .map(([domain, state]) => ({ domain, window: [...state.window], intensive: [...state.intensive] }))
      .sort((a, b) => a.domain - b.domain);
  }

  #run(record: Interval): core.Step {
    const interval = toCoreInterval(checkInterval(record, this.#core.stops));
    const domain = record.domain ?? 0;
    const state = this.#states.get(domain) ?? { window: [], intensive: [] };
    this.#states.set(domain, state);
    const params = toCoreParams(this.params);
    const decision = blankDecision();
    this.#core.balance(params, state, interval, decision);
    return { params, state, interval, decision };
  }
}
