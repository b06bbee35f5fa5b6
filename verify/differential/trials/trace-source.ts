import { inputName } from "../../../host/input/decode.js";
import type { Core } from "../../../model/balancer/shipped-core.js";
import type { State } from "../../../model/core/types.js";
import { toCoreInterval, toCoreParams } from "../../../model/records/core-conversion.js";
import type { Params } from "../../../model/records/types.js";
import type { TraceHeader } from "../../formats/trace/header.js";
import { readTrace, type TraceRecord } from "../../formats/trace/read.js";
import { newTrial, type Source, type Trial } from "./trial.js";

export interface TraceOptions {
  readonly holdToRecorded: boolean;
  /** Equation 4's constants, in place of the trace's own. */
  readonly constants?: Pick<Params, "inclinationPpm" | "baselinePpm">;
}

/** Turns the records of one trace into trials, keeping each domain's state. */
export class TraceCursor {
  readonly #options: TraceOptions;
  #run?: { readonly line: number; readonly params: Params; readonly states: Map<number, State> };

  constructor(options: TraceOptions) {
    this.#options = options;
  }

  *trials(records: Iterable<TraceRecord>): Generator<Trial> {
    for (const record of records) {
      if (record.kind === "header") {
        this.#begin(record.header, record.line);
      } else if (this.#run !== undefined) {
        const { line: run, params, states } = this.#run;
        const { domain = 0, decision } = record.interval;
        let state = states.get(domain);
        if (state === undefined) {
          state = { window: [], intensive: [] };
          states.set(domain, state);
        }
        const recorded = this.#options.holdToRecorded ? decision : undefined;
        const origin = { position: record.line, domain, run, recorded };
        yield newTrial(toCoreParams(params), state, toCoreInterval(record.interval), origin);
      }
    }
  }

  #begin({ params, state = [] }: TraceHeader, line: number): void {
    const states = new Map<number, State>();
    for (const { domain, window, intensive } of state)
      states.set(domain, { window: [...window], intensive: [...intensive] });
    this.#run = { line, params: { ...params, ...this.#options.constants }, states };
  }
}

/** `bytes` is the file's size. A pipe has none. */
export function traceSource(path: string, core: Core, options: TraceOptions, bytes?: number): Source {
  let bytesRead = 0;
  const onRead = (count: number): void => {
    bytesRead = count;
  };
  return {
    name: inputName(path),
    kind: "trace",
    fractionDone: () => (bytes ? Math.min(1, bytesRead / bytes) : undefined),
    async *trials() {
      const cursor = new TraceCursor(options);
      for await (const records of readTrace(path, core, onRead)) yield cursor.trials(records);
    },
  };
}
