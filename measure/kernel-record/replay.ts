import { isDeepStrictEqual } from "node:util";
import { Balancer } from "../../model/balancer/balancer.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import type { Decision } from "../../model/records/types.js";
import { type RecordedStep, RecordParser } from "./parse.js";
import { KERNEL_STREAM } from "./record.js";

export interface Mismatch {
  /** From 1. */
  readonly interval: number;
  readonly model: Decision;
  readonly kernel: Decision | undefined;
}

/** Holds each step of the kernel's record to a model. */
export class RecordReplay {
  /** The first. */
  mismatch: Mismatch | undefined;
  readonly #parser: RecordParser;
  #balancer: Balancer | undefined;
  #steps = 0;

  constructor(private readonly core: Core) {
    this.#parser = new RecordParser(KERNEL_STREAM, schemaOf(core));
  }

  get lost(): number {
    return this.#parser.lost;
  }

  /** Takes the next line, and returns the step that it completes. */
  push(line: string): RecordedStep | undefined {
    const step = this.#parser.push(line);
    if (step !== undefined) this.#replay(step);
    return step;
  }

  #replay({ header, interval }: RecordedStep): void {
    this.#steps++;
    if (header !== undefined)
      this.#balancer = new Balancer(header.params, { state: header.state, core: this.core });
    const model = this.#balancer?.step(interval);
    if (model === undefined || isDeepStrictEqual(model, interval.decision)) return;
    this.mismatch ??= { interval: this.#steps, model, kernel: interval.decision };
  }
}
