import { type Interval, Mark, type Params, type State, type Step, Stop } from "../../../model/core/types.js";
import type { Decision } from "../../../model/records/types.js";

/** Where a trial comes from. */
export interface Origin {
  /** A trace's line, or the number of a generated interval. */
  readonly position: number;
  readonly domain: number;
  /** Trials of one run and one domain share their state. */
  readonly run: number;
  /** What the recorded system decided, if the model is held to it. */
  readonly recorded?: Decision;
}

/** One step for both sides to take. */
export interface Trial extends Step {
  readonly origin: Origin;
}

export interface Source {
  /** A trace's path, or the flags that generate the trials. */
  readonly name: string;
  readonly kind: "trace" | "fuzz" | "exhaustive";
  /** From 0 to 1, if it is known, given how many trials were taken. */
  fractionDone(taken: number): number | undefined;
  /** The model has run each trial before the next is asked for, so a source may act on its decision. */
  trials(): AsyncIterable<Iterable<Trial>> | Iterable<Iterable<Trial>>;
}

/** The fields that the core must write start out wrong on both sides, so a forgotten write shows. */
export function newTrial(params: Params, state: State, interval: Interval, origin: Origin): Trial {
  for (const queue of interval.queues) {
    queue.winner = 77;
    queue.intensive = true;
    queue.taskCount = 77;
    queue.load = 7777;
    for (const task of queue.tasks) {
      task.tracked = true;
      task.swapped = true;
      task.intensity = 777;
      task.mark = Mark.Intensive;
    }
  }
  const decision = {
    levelPpm: 7,
    raw: 77,
    predicted: 77,
    average: 7,
    topPid: 7,
    stop: Stop.AtCap,
    actions: [],
  };
  return { params, state, interval, decision, origin };
}
