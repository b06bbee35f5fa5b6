import type { Program } from "../../programs.js";
import { Random } from "../../random.js";
import type { Seat } from "./seat.js";

/** Tags for seats that the searches cannot tell apart. They are random, so that a sum of tags names a set of seats. */
export class Kinds {
  readonly #tags = new Map<string | number, number>();
  /** By phase, which belongs to one entry of the scenario and so settles the weight and the affinity too. */
  readonly #taskTags = new Map<Program, number>();
  readonly #random = new Random(0, 0);

  of({ task, share, activeThreads }: Seat): number {
    if (task === undefined) return 0;
    const { program, weight, home, plan } = task;
    let tag = this.#taskTags.get(program);
    if (tag === undefined) {
      tag = this.#tag(
        [program.bandwidthMBps, program.sensitivity, program.stallShare, weight, plan.allowed].join(),
      );
      this.#taskTags.set(program, tag);
    }
    return this.#tag(tag + this.#tag(-home - 1) + this.#tag(activeThreads + share / 2));
  }

  /** Of 38 bits, so that the sum for any runqueue is exact. */
  #tag(key: string | number): number {
    let tag = this.#tags.get(key);
    if (tag === undefined) {
      tag = 64 * this.#random.next() * 2 ** 32 + Math.floor(64 * this.#random.next());
      this.#tags.set(key, tag);
    }
    return tag;
  }
}
