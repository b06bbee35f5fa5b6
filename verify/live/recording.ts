import { TraceWriter } from "../../formats/trace/write.js";
import type { RecordedStep } from "../../measure/kernel-record/parse.js";
import { KERNEL_STREAM, writeStep } from "../../measure/kernel-record/record.js";
import { type Mismatch, RecordReplay } from "../../measure/kernel-record/replay.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import type { Interval, OneWayMove, Swap } from "../../model/records/types.js";
import type { Machine } from "./machine.js";

const POLL_MS = 60;
/** Periodic balancing on busy CPUs is far more frequent than this. */
const LONGEST_GAP_NS = 30e9;

/** MLB has stopped making steps. */
export class NoStepError extends Error {}

export type { Mismatch };

export function swapsOf({ decision }: Interval): Swap[] {
  return decision?.actions.filter((action) => action.op === "swap") ?? [];
}

export function movesOf({ decision }: Interval): OneWayMove[] {
  return decision?.actions.filter((action) => action.op === "move") ?? [];
}

/** The kernel's own record of a live run, each step held to the model as it arrives. */
export class Recording {
  readonly steps: RecordedStep[] = [];
  /** As the kernel wrote it. */
  text = "";
  readonly #replay: RecordReplay;

  private constructor(
    private readonly machine: Machine,
    core: Core,
  ) {
    this.#replay = new RecordReplay(core);
  }

  static async start(machine: Machine, core: Core): Promise<Recording> {
    await machine.agent.call("stream", KERNEL_STREAM);
    return new Recording(machine, core);
  }

  get intervals(): Interval[] {
    return this.steps.map(({ interval }) => interval);
  }

  get lost(): number {
    return this.#replay.lost;
  }

  get mismatch(): Mismatch | undefined {
    return this.#replay.mismatch;
  }

  /** The steps since the last call. Their swaps are over by the time it returns. */
  async drain(): Promise<Interval[]> {
    const text = await this.machine.agent.call("drain");
    this.text += text;
    const steps = text
      .split("\n")
      .slice(0, -1)
      .flatMap((line) => this.#replay.push(line) ?? []);
    for (const step of steps) this.steps.push(step);
    return steps.map(({ interval }) => interval);
  }

  /** Waits for this many more steps, and returns them. `afterSteps` runs whenever some have come. */
  async next(
    count: number,
    afterSteps?: (intervals: readonly Interval[]) => Promise<void>,
  ): Promise<Interval[]> {
    const intervals: Interval[] = [];
    let lastStepNs = await this.machine.sleep(0);
    while (intervals.length < count) {
      const now = await this.machine.sleep(POLL_MS);
      const fresh = await this.drain();
      intervals.push(...fresh);
      if (fresh.length > 0) {
        lastStepNs = now;
        await afterSteps?.(fresh);
      } else if (now - lastStepNs > LONGEST_GAP_NS) {
        const { state } = await this.machine.status();
        throw new NoStepError(`MLB made no step for ${LONGEST_GAP_NS / 1e9} s; its state is "${state}"`);
      }
    }
    return intervals;
  }

  writeTrace(path: string, note: string): void {
    const writer = new TraceWriter(path);
    for (const step of this.steps) writeStep(writer, step, note);
    writer.commit();
  }
}
