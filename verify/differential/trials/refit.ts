// The shipped traces are for every model, so one with narrower limits gets what it can take of them.

import type { TraceHeader } from "../../../formats/trace/header.js";
import type { TraceRecord } from "../../../formats/trace/read.js";
import { InputError } from "../../../model/basics/errors.js";
import { checkParams, settingsThatFit } from "../../../model/records/params.js";
import { checkStates, fittedToWindow } from "../../../model/records/states.js";
import { checkInterval } from "../../../model/records/validation.js";
import type { Schema } from "../../../model/schema/schema.js";

function ifValid<Value>(check: () => Value): Value | undefined {
  try {
    return check();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function refitHeader(header: TraceHeader, schema: Schema): TraceHeader {
  const params = checkParams(settingsThatFit(header.params, schema), schema);
  return {
    params,
    state: ifValid(() => checkStates(fittedToWindow(header.state ?? [], params, schema), params, schema)),
  };
}

/** Records that were read for the shipped model, without its decisions. */
export function refit(records: readonly TraceRecord[], schema: Schema): TraceRecord[] {
  return records.flatMap((record): TraceRecord[] => {
    if (record.kind === "header") return [{ ...record, header: refitHeader(record.header, schema) }];
    const interval = ifValid(() => checkInterval({ ...record.interval, decision: undefined }, schema));
    return interval === undefined ? [] : [{ ...record, interval }];
  });
}
