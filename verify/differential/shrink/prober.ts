import type { Invariants } from "../../../model/balancer/invariants.js";
import type { Backend } from "../backends/backend.js";
import type { Harness } from "../backends/harness.js";
import { Comparison } from "../comparison/comparison.js";
import type { Reference } from "../comparison/reference.js";
import type { Fault } from "../comparison/result.js";
import { TraceCursor } from "../trials/trace-source.js";
import { type Case, recordsOf } from "./case.js";

/** Tries case after case on one harness, and starts another when a case has spoilt it. */
export class Prober {
  #harness?: Harness;

  constructor(
    private readonly reference: Reference,
    private readonly backend: Backend,
    private readonly invariants?: Invariants,
  ) {}

  async faultOf(example: Case): Promise<Fault | undefined> {
    this.#harness ??= await this.backend.start();
    const comparison = new Comparison(this.reference, this.#harness, {
      ...this.backend,
      invariants: this.invariants,
    });
    const trials = new TraceCursor({ kit: this.reference.kit, holdToRecorded: true }).trials(
      recordsOf(example),
    );
    const failure = await comparison.run({ trials: () => [trials] });
    if (failure === undefined) return undefined;
    const hasUnreadReplies = comparison.tally.intervals < example.intervals.length - 1;
    if (hasUnreadReplies || failure.fault.kind === "crash" || failure.fault.kind === "hang")
      await this.stop();
    return failure.fault;
  }

  /** The next case gets a fresh harness. */
  async stop(): Promise<void> {
    await this.#harness?.stop();
    this.#harness = undefined;
  }
}
