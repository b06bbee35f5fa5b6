import { setImmediate as breathe } from "node:timers/promises";
import type { TraceWriter } from "../../formats/trace/write.js";
import type { RecordedStep } from "../../measure/kernel-record/parse.js";
import { writeStep } from "../../measure/kernel-record/record.js";
import { RecordReplay } from "../../measure/kernel-record/replay.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import { TrialFailure } from "./errors.js";
import { TaskTotals, withoutNames } from "./task-names.js";

/** What the record held of one run. */
export interface Replayed {
  steps: number;
  traffic: number;
  /** The kernel resumes when it starts, after a loss, and after a parameter is written. */
  resumes: number;
}

interface StepLogOptions {
  readonly trace?: TraceWriter;
  readonly taskNames?: boolean;
}

/** Keeps the kernel's record during a round, and holds it to the model afterwards. */
export class StepLog {
  /** How many have been replayed. */
  steps = 0;
  readonly totals = new TaskTotals();
  readonly #replay: RecordReplay;
  readonly #waiting: string[] = [];

  constructor(
    core: Core,
    private readonly options: StepLogOptions,
  ) {
    this.#replay = new RecordReplay(core);
  }

  keep(text: string): void {
    if (text !== "") this.#waiting.push(text);
  }

  /** Replays what has been kept, and throws if the kernel and the model differ. */
  async replay(): Promise<Replayed> {
    const replayed = { steps: 0, traffic: 0, resumes: 0 };
    for (const text of this.#waiting.splice(0)) {
      for (const line of text.split("\n").slice(0, -1)) {
        const step = this.#replay.push(line);
        if (step === undefined) continue;
        replayed.steps++;
        replayed.traffic += step.interval.traffic;
        if (step.header !== undefined) replayed.resumes++;
        this.#take(step);
      }
      // A signal must not wait for a long replay.
      await breathe();
    }
    const { mismatch } = this.#replay;
    if (mismatch === undefined) return replayed;
    throw new TrialFailure(
      `the kernel and the model differ at step ${mismatch.interval}; ` +
        `${this.options.trace ? "the trace has" : "--trace saves"} the record for mlb replay\n` +
        `  model:  ${jsonLine(mismatch.model)}\n  kernel: ${jsonLine(mismatch.kernel)}`,
    );
  }

  #take({ header, interval }: RecordedStep): void {
    const { trace, taskNames } = this.options;
    this.steps++;
    this.totals.add(interval);
    if (trace === undefined) return;
    const step = { header, interval: taskNames ? interval : withoutNames(interval) };
    writeStep(trace, step, "The runs of a trial with MLB on");
  }
}
