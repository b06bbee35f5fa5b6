import { countOf } from "../../model/records/actions.js";
import type { Interval } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import type { Machine, Process, Sighting } from "./machine.js";
import { actionsSeen, cpusOfIntensiveTasks, isGathered } from "./observations.js";
import type { ParamChange } from "./params.js";

export interface ObservedTask {
  /** In the guest, and so in the trace. */
  readonly pid: number;
  readonly name: string;
  readonly cpuSeconds: number;
  /** Where it was at the end. */
  readonly cpu: number;
}

export interface Observations {
  /** Swaps after which /proc showed both tasks in their new places. */
  readonly swapsSeen: number;
  /** By the kernel's own count. */
  readonly swapsMade: number;
  readonly swapsDropped: number;
  /** The same for one-way moves, if the model declares them. */
  readonly movesSeen?: number;
  readonly movesMade?: number;
  readonly movesDropped?: number;
  /** The parameters that the run changed, if any. */
  readonly changedParams?: readonly ParamChange[];
  /** Inputs in the record that are not what the guest was set up with, if any. */
  readonly wrongInputs?: readonly string[];
  /** The CPUs that held an intensive task, from /proc. */
  readonly intensiveCpusBefore: readonly number[];
  readonly intensiveCpusAfter: readonly number[];
  /** In the second half of the run, the share of looks that found every intensive task on a listed CPU. */
  readonly gatheredShare: number;
  /** The worst task's recorded traffic against the PMU's own count, or on arm64 its CPU time, as a fraction. */
  readonly trafficError: number;
  /** Of a scenario: how long its tasks ran, by the guest's clock, and the CPU time that /proc gave each. */
  readonly seconds?: number;
  readonly tasks?: readonly ObservedTask[];
}

/** Follows some processes through /proc, beside the kernel's record. */
export class Watch {
  #last: readonly Sighting[];
  #swapsSeen = 0;
  #movesSeen = 0;
  readonly #gathered: boolean[] = [];
  readonly #latest = new Map<Interval["domain"], Interval>();

  private constructor(
    private readonly machine: Machine,
    readonly first: readonly Sighting[],
  ) {
    this.#last = first;
  }

  static async start(machine: Machine, processes: readonly Process[]): Promise<Watch> {
    return new Watch(machine, await machine.look(processes));
  }

  /** `fresh` are the steps since the last look. */
  readonly look = async (fresh: readonly Interval[]): Promise<void> => {
    this.#last = await this.machine.look(this.first);
    const seen = actionsSeen(
      fresh.flatMap(({ decision }) => decision?.actions ?? []),
      this.#last,
    );
    this.#swapsSeen += countOf(seen, "swap");
    this.#movesSeen += countOf(seen, "move");
    for (const interval of fresh) this.#latest.set(interval.domain, interval);
    if (fresh.length > 0) this.#gathered.push(isGathered(this.#last, ...this.#latest.values()));
  };

  get last(): readonly Sighting[] {
    return this.#last;
  }

  gatheredShare(): number {
    const late = this.#gathered.slice(this.#gathered.length >> 1);
    return late.filter(Boolean).length / Math.max(late.length, 1);
  }

  async placement({ ops }: Schema): Promise<Omit<Observations, "gatheredShare" | "trafficError">> {
    const status = await this.machine.status();
    return {
      swapsSeen: this.#swapsSeen,
      swapsMade: Number(status.swaps_made),
      swapsDropped: Number(status.swaps_dropped),
      ...(ops.includes("move") && {
        movesSeen: this.#movesSeen,
        movesMade: Number(status.moves_made),
        movesDropped: Number(status.moves_dropped),
      }),
      intensiveCpusBefore: cpusOfIntensiveTasks(this.first),
      intensiveCpusAfter: cpusOfIntensiveTasks(this.#last),
    };
  }
}
