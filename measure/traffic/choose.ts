import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import type { PerfEvent } from "../../model/contention/platforms.js";
import { type Assumptions, assumedTraffic } from "./assumed.js";
import { countedTraffic } from "./counted.js";
import { estimatedTraffic } from "./estimated.js";
import type { SourceName, TrafficSource } from "./source.js";

export interface TrafficRequest {
  /** Default: the first that works. */
  readonly source?: SourceName;
  readonly assumptions?: Assumptions;
  readonly trafficEvent?: PerfEvent;
  readonly fullEvent?: PerfEvent;
}

/** Nothing on this machine tells traffic, and none was declared. */
export class NoTrafficSource extends InconclusiveError {}

async function measuredTraffic(
  name: "counters" | "estimate",
  request: TrafficRequest,
): Promise<TrafficSource> {
  if (name === "estimate") return estimatedTraffic();
  if (request.trafficEvent !== undefined) return countedTraffic(request.trafficEvent, request.fullEvent);
  throw new InconclusiveError("no platform is known for this CPU, and --param traffic_event names no event");
}

export async function chooseTraffic(request: TrafficRequest): Promise<TrafficSource> {
  const { source, assumptions } = request;
  const obstacles: string[] = [];
  for (const name of ["counters", "estimate"] as const) {
    if (source !== undefined && source !== name) continue;
    try {
      const measured = await measuredTraffic(name, request);
      return assumptions ? assumedTraffic(assumptions, measured) : measured;
    } catch (error) {
      if (!(error instanceof InconclusiveError)) throw error;
      if (source === name) throw new InconclusiveError(`--source ${name}: ${error.message}`);
      obstacles.push(`no ${name} (${error.message})`);
    }
  }
  if (assumptions) return assumedTraffic(assumptions);
  if (source === "assume") throw new InputError("--source assume needs at least one --assume NAME=GBPS");
  throw new NoTrafficSource(
    `traffic cannot be measured here: ${obstacles.join(", and ")}; --assume NAME=GBPS declares it`,
  );
}
