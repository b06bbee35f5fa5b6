import { inputName } from "../../host/input/decode.js";
import { Balancer } from "../../model/balancer/balancer.js";
import type { Outcome } from "../../model/balancer/outcome.js";
import { type Core, schemaOf, shippedCore } from "../../model/balancer/shipped-core.js";
import { describeFailure, InputError } from "../../model/basics/errors.js";
import { needsConstants, UNCALIBRATED } from "../../model/contention/platforms.js";
import { checkParams, type Settings } from "../../model/records/params.js";
import { fittedToWindow } from "../../model/records/states.js";
import type { Interval } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import type { TraceHeader } from "./header.js";
import { readTrace } from "./read.js";

export interface ReplayOptions {
  readonly core?: Core;
  /** Parameters that replace the trace's own. */
  readonly params?: Settings;
}

export interface ReplayedInterval {
  readonly line: number;
  /** The header in force. */
  readonly header: TraceHeader;
  readonly interval: Interval;
  readonly outcome: Outcome;
}

/** Whether a policy that needs Equation 4's constants has been given an uncalibrated trace. */
export function isBlind(settings: Settings, schema: Schema): boolean {
  return settings.baselinePpm === UNCALIBRATED.baselinePpm && needsConstants(settings, schema);
}

export function balancerFor(header: TraceHeader, options: ReplayOptions): Balancer {
  const params = checkParams({ ...header.params, ...options.params }, schemaOf(options.core));
  return new Balancer(params, {
    state: fittedToWindow(header.state ?? [], params, schemaOf(options.core)),
    core: options.core,
  });
}

/** Steps on an interval from a file, which an error names. */
export function stepAt(balancer: Balancer, interval: Interval, path: string, line: number): Outcome {
  try {
    return balancer.stepInDetail(interval);
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof InputError)) throw error;
    const cause = error instanceof RangeError ? describeFailure(error) : error.message;
    throw new InputError(`${inputName(path)}:${line}: ${cause}`);
  }
}

/** Streams a trace through the model. */
export async function* replayTrace(
  path: string,
  options: ReplayOptions = {},
): AsyncGenerator<ReplayedInterval> {
  let current: { header: TraceHeader; balancer: Balancer } | undefined;
  for await (const records of readTrace(path, options.core ?? shippedCore)) {
    for (const record of records) {
      if (record.kind === "header") {
        current = { header: record.header, balancer: balancerFor(record.header, options) };
      } else if (current !== undefined) {
        const { line, interval } = record;
        const outcome = stepAt(current.balancer, interval, path, line);
        yield { line, header: current.header, interval, outcome };
      }
    }
  }
}
