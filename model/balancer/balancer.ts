import { wholeNumber } from "../basics/value-checks.js";
import type { Values } from "../core/index.js";
import type * as core from "../core/policy.js";
import { fromCoreDecision, toCoreParams } from "../records/core-conversion.js";
import { KeptState } from "../records/kept-state.js";
import { checkParams, type PartialParams } from "../records/params.js";
import { checkStates } from "../records/states.js";
import { structsOf } from "../records/structs.js";
import type { Decision, DomainState, Interval, Params } from "../records/types.js";
import { checkInterval } from "../records/validation.js";
import { MOVE_INPUTS, type MoveInput, rangeOf, SIDE_INPUTS, TASK_INPUTS } from "../schema/catalogue.js";
import type { Schema } from "../schema/schema.js";
import { type Account, type Outcome, outcomeOf } from "./outcome.js";
import { type Core, schemaOf, shippedCore } from "./shipped-core.js";

export interface BalancerOptions {
  /** The state to resume from. Default: every domain empty. */
  readonly state?: readonly DomainState[];
  /** Default: the shipped core. */
  readonly core?: Core;
}

/** What a step leaves for the veto: `Task.mark` of all its tasks, by pid, and `Runqueue.intensive`. */
export interface Marks {
  readonly tasks: ReadonlyMap<number, Values["mark"]>;
  readonly intensiveCpus: ReadonlySet<number>;
}

/** An input that the model declares and is not given is that of a flat machine. */
export type Move = Omit<core.Move, "mark" | MoveInput> & { readonly mark: Values["mark"] } & {
  readonly [Name in MoveInput]?: number;
};

/** The move is from CPU 0 to CPU 1. */
function flatInput(name: MoveInput, move: Move): number {
  const part = MOVE_INPUTS[name];
  if (part.of === "task") return TASK_INPUTS[part.input].flat({ pid: 0 });
  const side =
    part.of === "from" ? { cpu: 0, tasks: move.fromTasks ?? 1 } : { cpu: 1, tasks: move.toTasks ?? 1 };
  return SIDE_INPUTS[part.input].flat({ ...side, firstCpu: 0 });
}

/** MLB for a whole machine: one instance of the algorithm for each memory domain. */
export class Balancer {
  readonly params: Params;
  readonly schema: Schema;
  readonly #core: Core;
  readonly #domains = new Map<number, KeptState>();

  constructor(params: PartialParams, options: BalancerOptions = {}) {
    this.#core = options.core ?? shippedCore;
    this.schema = schemaOf(this.#core);
    this.params = checkParams(params, this.schema);
    for (const stored of checkStates(options.state ?? [], this.params, this.schema))
      this.#domains.set(stored.domain, new KeptState(this.schema, stored));
  }

  /** Runs one step for the interval's domain. An invalid interval throws and changes nothing. */
  step(interval: Interval): Decision {
    return fromCoreDecision(this.#run(interval), this.schema);
  }

  /** Like `step`, and tells each task's intensity and mark as well. */
  stepInDetail(interval: Interval): Outcome {
    const step = this.#run(interval);
    return outcomeOf(step, this.schema, step.intensiveBefore);
  }

  /** Like `stepInDetail`, for a caller that goes on to ask the veto. */
  stepAndMark(interval: Interval): { outcome: Outcome; marks: Marks } {
    const step = this.#run(interval);
    const tasks = new Map<number, Values["mark"]>();
    const intensiveCpus = new Set<number>();
    for (const queue of step.interval.queues) {
      if (queue.intensive) intensiveCpus.add(queue.cpu);
      for (const { pid, mark } of queue.tasks) tasks.set(pid, mark as Values["mark"]);
    }
    return { outcome: outcomeOf(step, this.schema, step.intensiveBefore), marks: { tasks, intensiveCpus } };
  }

  /** Whether the stock balancer must leave a task where it is. */
  vetoes(move: Move): boolean {
    const { inputs, limits } = this.schema;
    const whole = { ...move };
    for (const name of inputs.move) {
      const { min, max } = rangeOf(MOVE_INPUTS[name], limits.cpus);
      whole[name] = wholeNumber(move[name] ?? flatInput(name, move), name, min, max);
    }
    return this.#core.vetoesMove(whole as core.Move);
  }

  /** A copy of every domain's state, for a trace header or another balancer. */
  state(): DomainState[] {
    return [...this.#domains]
      .map(([domain, kept]) => kept.stored(domain, this.params))
      .sort((a, b) => a.domain - b.domain);
  }

  #run(record: Interval): core.Step & Pick<Account, "intensiveBefore"> {
    const { domain = 0 } = checkInterval(record, this.schema);
    const kept = this.#domains.get(domain) ?? new KeptState(this.schema);
    this.#domains.set(domain, kept);
    const [params, interval] = [toCoreParams(this.params), kept.advance(record)];
    const decision = structsOf(this.schema).decision();
    const intensiveBefore = kept.state.intensive?.slice() ?? [];
    this.#core.balance(params, kept.state, interval, decision);
    return { params, state: kept.state, interval, decision, intensiveBefore };
  }
}
