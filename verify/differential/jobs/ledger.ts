// Jobs finish their parts in any order. Results are booked in the order of the parts, and only up to the first that
// went wrong, so a run reports the same however many jobs it had.
import type { Schema } from "../../../model/schema/schema.js";
import type { Failure } from "../comparison/comparison.js";
import { type SourceResult, secondsSince, verdictOf } from "../comparison/result.js";
import { emptyTally, neverReached, sumOfTallies } from "../comparison/tally.js";
import type { Progress } from "../options.js";
import type { Source } from "../trials/trial.js";
import type { PartResult } from "./job.js";

/** Part `index` of the source `source`. `number` counts through all the sources. */
export interface Part {
  readonly number: number;
  readonly source: number;
  readonly index: number;
}

export function countParts({ parts }: Source): number {
  return parts?.count ?? 1;
}

export function sourceOfPart(sources: readonly Source[], { source, index }: Part): Source {
  return sources[source].parts?.at(index) ?? sources[source];
}

type Ending = PartResult | { readonly error: unknown };

interface Entry {
  readonly part: Part;
  readonly began: number;
  intervals: number;
  ending?: Ending;
  ended?: number;
}

export class Ledger {
  /** Of the sources that are booked to their end or to their fault. */
  readonly results: SourceResult[] = [];
  /** What ended the run early, if anything did. */
  failure?: Failure;
  thrown?: { readonly error: unknown };
  /** The parts that were taken and are not booked yet, in order. */
  readonly #open = new Map<number, Entry>();
  #next: Part = { number: 0, source: 0, index: 0 };
  #lastNeeded = Infinity;
  /** The booked parts of the first source that has no result. */
  #sum?: PartResult & { readonly began: number; readonly ended: number };

  constructor(
    private readonly sources: readonly Source[],
    private readonly schema: Schema,
    private readonly onProgress?: (progress: Progress) => void,
  ) {}

  get isComplete(): boolean {
    return (
      this.results.length === this.sources.length || this.failure !== undefined || this.thrown !== undefined
    );
  }

  /** The source of the part that `take` would give. */
  get upcoming(): Source | undefined {
    return this.needs(this.#next) ? this.sources.at(this.#next.source) : undefined;
  }

  /** False once an earlier part has gone wrong. */
  needs({ number }: Part): boolean {
    return number <= this.#lastNeeded;
  }

  take(): Part | undefined {
    const [part, source] = [this.#next, this.upcoming];
    if (source === undefined) return undefined;
    const isLast = part.index + 1 === countParts(source);
    this.#next = {
      number: part.number + 1,
      source: part.source + Number(isLast),
      index: isLast ? 0 : part.index + 1,
    };
    this.#open.set(part.number, { part, began: performance.now(), intervals: 0 });
    return part;
  }

  /** Only the first source that has no result is shown. */
  progress(part: Part, intervals: number, fraction: number | undefined): void {
    const entry = this.#open.get(part.number);
    if (entry === undefined) return;
    entry.intervals = intervals;
    if (part.source !== this.results.length) return;
    const source = this.sources[part.source];
    const open = [...this.#open.values()].filter((each) => each.part.source === part.source);
    const total = open.reduce((sum, each) => sum + each.intervals, this.#sum?.tally.intervals ?? 0);
    this.onProgress?.({
      source: source.name,
      intervals: total,
      seconds: secondsSince((this.#sum ?? open[0]).began),
      fraction: source.parts ? source.fractionDone(total) : fraction,
    });
  }

  end(part: Part, ending: Ending): void {
    const entry = this.#open.get(part.number);
    if (entry === undefined) return;
    Object.assign(entry, { ending, ended: performance.now() });
    if ("error" in ending || ending.failure) this.#lastNeeded = Math.min(this.#lastNeeded, part.number);
    else entry.intervals = ending.tally.intervals;
    for (const { part, began, ending, ended = began } of this.#open.values()) {
      if (ending === undefined || this.isComplete) return;
      this.#open.delete(part.number);
      if ("error" in ending) this.thrown = ending;
      else this.#book(part, ending, began, ended);
    }
  }

  #book(part: Part, result: PartResult, began: number, ended: number): void {
    const earlier = this.#sum ?? { tally: emptyTally(this.schema), cutToTasks: undefined, began, ended };
    const tally = sumOfTallies([earlier.tally, result.tally], this.schema);
    const cuts = [earlier.cutToTasks, result.cutToTasks].filter((tasks) => tasks !== undefined);
    const cutToTasks = cuts.length > 0 ? Math.min(...cuts) : undefined;
    const sum = { tally, cutToTasks, began: earlier.began, ended: Math.max(earlier.ended, ended) };
    const { failure, policyChange } = result;
    const source = this.sources[part.source];
    const isLast = failure !== undefined || part.index + 1 === countParts(source);
    this.#sum = isLast ? undefined : sum;
    if (!isLast) return;
    this.failure = failure;
    this.results.push({
      name: source.name,
      kind: source.kind,
      result: failure ? verdictOf(failure.fault) : tally.intervals > 0 ? "identical" : "inconclusive",
      ...tally,
      neverReached: neverReached(tally, this.schema),
      cutToTasks,
      policyChange,
      seconds: secondsSince(sum.began, sum.ended),
    });
  }
}
