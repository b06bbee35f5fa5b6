import { shown } from "../../../model/basics/safe-text.js";
import { type Fields, isWholeNumber, oneOf, refuse, text } from "../../../model/basics/value-checks.js";
import { checkParams } from "../../../model/records/params.js";
import type { DomainState, Params } from "../../../model/records/types.js";
import { checkStates } from "../../../model/records/validation.js";

export const TRACE_VERSION = 1;

const SOURCES = ["simulated", "kernel", "perf", "written"] as const;

export interface TraceHeader {
  readonly source?: (typeof SOURCES)[number];
  readonly note?: string;
  readonly params: Params;
  readonly state?: readonly DomainState[];
}

export function checkHeader(header: Fields): TraceHeader {
  if (header.mlbTrace !== TRACE_VERSION) {
    refuse(
      "mlbTrace",
      isWholeNumber(header.mlbTrace, TRACE_VERSION, Infinity)
        ? `the trace is version ${header.mlbTrace}, and this mlb reads version ${TRACE_VERSION}; upgrade mlb`
        : `expected version ${TRACE_VERSION}, found ${shown(header.mlbTrace)}`,
    );
  }
  const params = checkParams(header.params);
  return {
    source: header.source === undefined ? undefined : oneOf(header.source, "source", SOURCES),
    note: header.note === undefined ? undefined : text(header.note, "note"),
    params,
    state: header.state === undefined ? undefined : checkStates(header.state, params),
  };
}
