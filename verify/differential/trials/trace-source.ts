import { type PolicyChange, policyChangeOf, type TraceHeader } from "../../../formats/trace/header.js";
import type { TraceRecord } from "../../../formats/trace/read.js";
import { inputName, type OnRead } from "../../../host/input/decode.js";
import { toCoreParams } from "../../../model/records/core-conversion.js";
import { KeptState } from "../../../model/records/kept-state.js";
import { checkParams, type Settings } from "../../../model/records/params.js";
import { fittedToWindow } from "../../../model/records/states.js";
import type { Params } from "../../../model/records/types.js";
import type { Kit, Source, Trial } from "./trial.js";

/** This much of a trace takes about as long as a fuzzed interval. */
const BYTES_PER_WORK = { plain: 1500, gzipped: 200 };

export interface TraceOptions {
  readonly kit: Kit;
  readonly holdToRecorded: boolean;
  /** Passes over the decisions of a later revision of the policy too. */
  readonly skipsLater?: boolean;
  /** In place of the trace's own. */
  readonly params?: Settings;
}

/** Turns the records of one trace into trials, keeping each domain's state. */
export class TraceCursor {
  /** The first that kept a recorded decision from being compared. */
  policyChange?: PolicyChange;
  readonly #options: TraceOptions;
  #run?: {
    readonly line: number;
    readonly isHeld: boolean;
    readonly change?: PolicyChange;
    readonly params: Params;
    readonly domains: Map<number, KeptState>;
  };

  constructor(options: TraceOptions) {
    this.#options = options;
  }

  *trials(records: Iterable<TraceRecord>): Generator<Trial> {
    const { schema, trial } = this.#options.kit;
    for (const record of records) {
      if (record.kind === "header") {
        this.#begin(record.header, record.line);
      } else if (this.#run !== undefined) {
        const { line: run, params, domains, isHeld, change } = this.#run;
        const { domain = 0, decision } = record.interval;
        let kept = domains.get(domain);
        if (kept === undefined) {
          kept = new KeptState(schema);
          domains.set(domain, kept);
        }
        if (decision !== undefined) this.policyChange ??= change;
        const origin = { position: record.line, domain, run, recorded: isHeld ? decision : undefined };
        yield trial(toCoreParams(params), kept.state, kept.advance(record.interval), origin);
      }
    }
  }

  #begin(header: TraceHeader, line: number): void {
    const {
      kit: { schema },
      holdToRecorded,
      skipsLater,
    } = this.#options;
    const params = checkParams({ ...header.params, ...this.#options.params }, schema);
    const states = fittedToWindow(header.state ?? [], params, schema);
    const domains = new Map(states.map((stored) => [stored.domain, new KeptState(schema, stored)]));
    const change = holdToRecorded ? policyChangeOf(header, schema) : undefined;
    const isHeld = holdToRecorded && change === undefined && !(skipsLater && header.revision !== undefined);
    this.#run = { line, params, domains, isHeld, change };
  }
}

export type ReadRecords = (onRead?: OnRead) => AsyncIterable<readonly TraceRecord[]>;

/** `bytes` is the file's size. A pipe has none. */
export function traceSource(path: string, read: ReadRecords, options: TraceOptions, bytes?: number): Source {
  let bytesRead = 0;
  const onRead = (count: number): void => {
    bytesRead = count;
  };
  const cursor = new TraceCursor(options);
  return {
    name: inputName(path),
    kind: "trace",
    work: bytes && bytes / (path.endsWith(".gz") ? BYTES_PER_WORK.gzipped : BYTES_PER_WORK.plain),
    fractionDone: () => (bytes ? Math.min(1, bytesRead / bytes) : undefined),
    policyChange: () => cursor.policyChange,
    async *trials() {
      for await (const records of read(onRead)) yield cursor.trials(records);
    },
  };
}
