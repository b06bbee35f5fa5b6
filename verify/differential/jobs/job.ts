import type { PolicyChange } from "../../../formats/trace/header.js";
import type { Invariants } from "../../../model/balancer/invariants.js";
import type { BuiltBackend } from "../backends/build.js";
import type { Harness } from "../backends/harness.js";
import { Comparison, type Failure } from "../comparison/comparison.js";
import type { Reference } from "../comparison/reference.js";
import type { Tally } from "../comparison/result.js";
import type { Source } from "../trials/trial.js";

/** What one part of a source came to. It is plain data, so a worker can send it. */
export interface PartResult {
  readonly tally: Tally;
  readonly cutToTasks?: number;
  readonly policyChange?: PolicyChange;
  readonly failure?: Failure;
}

export type OnPartProgress = (intervals: number, fraction: number | undefined) => void;

/** The model and one running copy of the C, which compare part after part. */
export class Job {
  #harness?: Harness;

  constructor(
    private readonly reference: Reference,
    private readonly backend: BuiltBackend,
  ) {}

  async harness(): Promise<Harness> {
    this.#harness ??= await this.backend.start();
    return this.#harness;
  }

  async compare(
    part: Source,
    invariants: Invariants | undefined,
    onProgress: OnPartProgress,
  ): Promise<PartResult> {
    const harness = await this.harness();
    const comparison = new Comparison(this.reference, harness, {
      ...this.backend,
      invariants,
      onProgress: ({ intervals }) => onProgress(intervals, part.fractionDone(intervals)),
    });
    let isReusable = false;
    try {
      const failure = await comparison.run(part);
      // gcov adds up the counts of every harness that quits, so a part's are safe once it has a result.
      if (failure === undefined && this.backend.coverage) await harness.quit();
      else isReusable = failure === undefined;
      return {
        tally: comparison.tally,
        cutToTasks: part.cutToTasks?.(),
        policyChange: part.policyChange?.(),
        failure,
      };
    } finally {
      if (!isReusable) await this.stop();
    }
  }

  async stop(): Promise<void> {
    await this.#harness?.stop();
    this.#harness = undefined;
  }
}
