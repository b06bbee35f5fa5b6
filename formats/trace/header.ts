import { shown } from "../../model/basics/safe-text.js";
import {
  type Fields,
  isFields,
  isWholeNumber,
  oneOf,
  refuse,
  text,
} from "../../model/basics/value-checks.js";
import { UNCALIBRATED } from "../../model/contention/platforms.js";
import { checkParams, takesConstants } from "../../model/records/params.js";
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

/** mlb leaves the constants out of a trace only if the model that it ran had none. */
function isOfModelWithoutConstants({ source = "written", params }: Fields): boolean {
  return (
    source !== "written" && isFields(params) && Object.keys(UNCALIBRATED).every((name) => !(name in params))
  );
}

export function checkHeader(header: Fields, schema: Schema): TraceHeader {
  if (header.mlbTrace !== TRACE_VERSION) {
    refuse(
      "mlbTrace",
      isWholeNumber(header.mlbTrace, TRACE_VERSION, Infinity)
        ? `the trace is version ${header.mlbTrace}, and this mlb reads version ${TRACE_VERSION}; upgrade mlb`
        : `expected version ${TRACE_VERSION}, found ${shown(header.mlbTrace)}`,
    );
  }
  const isForeign = takesConstants(schema) && isOfModelWithoutConstants(header);
  const params = checkParams(
    isForeign ? { ...UNCALIBRATED, ...(header.params as Fields) } : header.params,
    schema,
  );
  const checked = {
    source: header.source === undefined ? undefined : oneOf(header.source, "source", SOURCES),
    note: header.note === undefined ? undefined : text(header.note, "note"),
    params,
    state: header.state === undefined || isForeign ? undefined : checkStates(header.state, params, schema),
  };
  asWritten.set(checked, header);
  return checked;
}

/** A header that was read for one model, as another would have read it. */
export function headerFor(header: TraceHeader, schema: Schema): TraceHeader {
  return checkHeader(asWritten.get(header) ?? { ...header, mlbTrace: TRACE_VERSION }, schema);
}
