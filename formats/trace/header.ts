import { shown } from "../../model/basics/safe-text.js";
import {
  type Fields,
  isFields,
  isWholeNumber,
  oneOf,
  refuse,
  text,
  wholeNumber,
} from "../../model/basics/value-checks.js";
import { UNCALIBRATED } from "../../model/contention/platforms.js";
import { U32_MAX } from "../../model/core/subset.js";
import { checkParams, takesConstants } from "../../model/records/params.js";
import { checkStates } from "../../model/records/states.js";
import { revisionOf } from "../../model/records/stored.js";
import type { DomainState, Params } from "../../model/records/types.js";
import { FIRST_REVISION, type Schema } from "../../model/schema/schema.js";

export const TRACE_VERSION = 1;

const SOURCES = ["simulated", "kernel", "perf", "run", "written"] as const;

export interface TraceHeader {
  readonly source?: (typeof SOURCES)[number];
  readonly note?: string;
  /** Of the policy that made the decisions. Default: as the model that writes or reads it has it. */
  readonly revision?: number;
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
  const revision =
    header.revision === undefined
      ? FIRST_REVISION
      : wholeNumber(header.revision, "revision", FIRST_REVISION, U32_MAX);
  const checked = {
    source: header.source === undefined ? undefined : oneOf(header.source, "source", SOURCES),
    note: header.note === undefined ? undefined : text(header.note, "note"),
    ...(revision !== revisionOf(schema, params) && { revision }),
    params,
    state: header.state === undefined || isForeign ? undefined : checkStates(header.state, params, schema),
  };
  asWritten.set(checked, header);
  return checked;
}

/** A header that was read for one model, as another would have read it. */
export function headerFor(header: TraceHeader, schema: Schema): TraceHeader {
  return checkHeader(
    asWritten.get(header) ?? {
      revision: revisionOf(schema, header.params),
      ...header,
      mlbTrace: TRACE_VERSION,
    },
    schema,
  );
}

/** The revisions of a policy that has changed since a trace was recorded. */
export interface PolicyChange {
  readonly recorded: number;
  readonly present: number;
}

export function policyChangeOf(
  { revision: recorded, params }: TraceHeader,
  schema: Schema,
): PolicyChange | undefined {
  const present = revisionOf(schema, params);
  return recorded !== undefined && recorded < present ? { recorded, present } : undefined;
}
