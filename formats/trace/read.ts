import { inputName, type OnRead } from "../../host/input/decode.js";
import { checkJsonSize } from "../../host/input/json-size.js";
import { readLines } from "../../host/input/lines.js";
import { type Core, schemaOf, shippedCore } from "../../model/balancer/shipped-core.js";
import { InputError, messageOf } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";
import { isFields } from "../../model/basics/value-checks.js";
import type { Interval } from "../../model/records/types.js";
import { checkInterval } from "../../model/records/validation.js";
import type { Schema } from "../../model/schema/schema.js";
import { refusalAsTrace } from "../other-input.js";
import { checkHeader, type TraceHeader } from "./header.js";

export type TraceRecord =
  | { readonly kind: "header"; readonly line: number; readonly header: TraceHeader }
  | { readonly kind: "interval"; readonly line: number; readonly interval: Interval };

function parseLine(text: string): unknown {
  checkJsonSize(text);
  try {
    // Concatenated files may each have brought a byte-order mark.
    return JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new InputError(`not JSON: ${messageOf(error)}`);
  }
}

function parseRecord(text: string, line: number, hasHeader: boolean, schema: Schema): TraceRecord {
  const value = parseLine(text);
  if (!isFields(value)) throw new InputError(`expected a header or an interval, found ${shown(value)}`);
  if (value.mlbTrace !== undefined) return { kind: "header", line, header: checkHeader(value, schema) };
  if (!hasHeader)
    throw new InputError('mlbTrace: a trace begins with a header, such as {"mlbTrace":1,"params":…}');
  return { kind: "interval", line, interval: checkInterval(value, schema) };
}

/** Streams a trace as batches of checked records. The first record is a header. `-` is standard input. */
export async function* readTrace(
  path: string,
  core: Core = shippedCore,
  onRead?: OnRead,
): AsyncGenerator<TraceRecord[]> {
  const schema = schemaOf(core);
  let hasHeader = false;
  for await (const { firstLine, lines } of readLines(path, onRead)) {
    const records: TraceRecord[] = [];
    for (const [index, text] of lines.entries()) {
      if (text.trim() === "") continue;
      try {
        records.push(parseRecord(text, firstLine + index, hasHeader, schema));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (records.length > 0) yield records;
        const otherKind = hasHeader ? undefined : refusalAsTrace(path, lines, firstLine);
        throw otherKind ?? new InputError(`${inputName(path)}:${firstLine + index}: ${error.message}`);
      }
      hasHeader = true;
    }
    if (records.length > 0) yield records;
  }
  if (!hasHeader)
    throw new InputError(`${inputName(path)}:1: the file is empty; a trace begins with a header`);
}
