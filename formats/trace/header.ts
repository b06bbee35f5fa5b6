import { shown } from "../../model/basics/safe-text.js";
import { type Fields, isWholeNumber, oneOf, refuse, text } from "../../model/basics/value-checks.js";
import { checkParams } from "../../model/records/params.js";
import { checkStates } from "../../model/records/states.js";
import type { DomainState, Params } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";

export const TRACE_VERSION = 1;

const SOURCES = ["simulated", "kernel", "perf", "run", "written"] as const;

export interface TraceHeader {
  readonly source?: (typeof SOURCES)[number];
  readonly note?: string;
  readonly params: Params;
  readonly state?: readonly DomainState[];
}

/** Each header as its file has it, before one model's defaults went in and another's fields out. */
const asWritten = new WeakMap<TraceHeader, Fields>();

export function checkHeader(header: Fields, schema: Schema): TraceHeader {
  if (header.mlbTrace !== TRACE_VERSION) {
    refuse(
      "mlbTrace",
      isWholeNumber(header.mlbTrace, TRACE_VERSION, Infinity)
        ? `the trace is version ${header.mlbTrace}, and this mlb reads version ${TRACE_VERSION}; upgrade mlb`
        : `expected version ${TRACE_VERSION}, found ${shown(header.mlbTrace)}`,
    );
  }
  const params = checkParams(header.params, schema);
  const checked = {
    source: header.source === undefined ? undefined : oneOf(header.source, "source", SOURCES),
    note: header.note === undefined ? undefined : text(header.note, "note"),
    params,
    state: header.state === undefined ? undefined : checkStates(header.state, params, schema),
  };
  asWritten.set(checked, header);
  return checked;
}

/** A header that was read for one model, as another would have read it. */
export function headerFor(header: TraceHeader, schema: Schema): TraceHeader {
  return checkHeader(asWritten.get(header) ?? { ...header, mlbTrace: TRACE_VERSION }, schema);
}
