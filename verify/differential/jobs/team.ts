import { availableParallelism, freemem } from "node:os";
import { sum } from "../../../model/basics/statistics.js";
import type { VerifyOptions } from "../options.js";
import type { Source } from "../trials/trial.js";
import type { OnPartProgress, PartResult } from "./job.js";
import { countParts, type Ledger, type Part } from "./ledger.js";
import { type Briefing, Worker } from "./worker.js";

/** The least work that repays a job's start, in fuzzed intervals: V8 compiles the model afresh, and a guest boots. */
const WORK_PER_JOB = { native: 125_000, module: 250_000 };
/** A job with its guest stays below this, also on the largest intervals. */
const BYTES_PER_JOB = 2 ** 30;

/** The main process is one of them. */
export function countJobs({ jobs, backend = "module" }: VerifyOptions, sources: readonly Source[]): number {
  const work = sum(sources.map(({ work = Number.NaN }) => work));
  // A pipe belongs to the main process, which could not leave it when another job found a fault.
  if (Number.isNaN(work)) return 1;
  const affordable = Math.min(
    availableParallelism(),
    freemem() / BYTES_PER_JOB,
    work / WORK_PER_JOB[backend],
  );
  return Math.min(jobs ?? Math.max(1, Math.floor(affordable)), sum(sources.map(countParts)));
}

/** Shares the parts of a ledger between this process and its workers. */
export class Team {
  readonly #workers: Worker[] = [];
  /** The parts that this process must do: the first, and those of lost workers. */
  readonly #own: Part[] = [];
  #wake?: () => void;

  constructor(
    private readonly ledger: Ledger,
    private readonly onStage?: (message: string) => void,
  ) {
    const first = ledger.take();
    if (first !== undefined) this.#own.push(first);
  }

  hire(count: number, briefing: Briefing): void {
    while (this.#workers.length < count) this.#addWorker(briefing);
  }

  #addWorker(briefing: Briefing): void {
    const worker: Worker = new Worker(briefing, {
      onReport: (part, report) => {
        if ("result" in report) this.ledger.end(part, report.result);
        else this.ledger.progress(part, report.intervals, report.fraction);
        this.#supply(worker);
        this.#wake?.();
      },
      onLoss: (parts, cause) => {
        if (cause !== undefined) this.onStage?.(`A job ended early, so the others do its work: ${cause}`);
        this.#own.push(...parts);
        this.#wake?.();
      },
    });
    this.#workers.push(worker);
    this.#supply(worker);
  }

  /** Returns when the ledger is complete. */
  async work(compare: (part: Part, onProgress: OnPartProgress) => Promise<PartResult>): Promise<void> {
    const { ledger } = this;
    while (!ledger.isComplete) {
      const part = this.#own.shift() ?? ledger.take();
      if (part === undefined) {
        await new Promise<void>((wake) => {
          this.#wake = wake;
        });
      } else if (ledger.needs(part)) {
        const ending = await compare(part, (intervals, fraction) => {
          if (!ledger.needs(part)) throw new Error("an earlier part has gone wrong");
          ledger.progress(part, intervals, fraction);
        }).catch((error: unknown) => ({ error }));
        ledger.end(part, ending);
      }
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.stop()));
  }

  /** A worker that has begun keeps a short part in hand, since this process answers only between its own batches. */
  #supply(worker: Worker): void {
    const most = worker.parts.length > 0 && this.ledger.upcoming?.parts ? 2 : 1;
    const part = worker.parts.length < most ? this.ledger.take() : undefined;
    if (part !== undefined) worker.give(part);
  }
}
