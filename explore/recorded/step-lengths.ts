// The lengths of a recording's steps, and the longest wait that they show.
import { MS, SECOND } from "../../model/simulator/constants.js";

export class StepLengths {
  /** The time spent in steps of each number of seconds, to two figures: those that came when a policy asked, and the rest. */
  readonly #asked = new Map<number, number>();
  readonly #unasked = new Map<number, number>();
  #askedNs = Infinity;

  /** The usual length of a step, among those of the longer kind. */
  get longestSeconds(): number {
    const usual = (times: Map<number, number>): number =>
      [...times].sort(([, a], [, b]) => b - a)[0]?.[0] ?? 0;
    return Math.max(usual(this.#asked), usual(this.#unasked));
  }

  add(durationNs: number): void {
    const times = this.#askedNs <= durationNs ? this.#asked : this.#unasked;
    const seconds = Number((durationNs / SECOND).toPrecision(2));
    times.set(seconds, (times.get(seconds) ?? 0) + durationNs);
    this.#askedNs = Infinity;
  }

  /** What a domain asked for at the end of the last step. */
  ask(nextStepMs: number | undefined): void {
    if (nextStepMs) this.#askedNs = Math.min(this.#askedNs, nextStepMs * MS);
  }
}
