import type { TraceWriter } from "../../formats/trace/write.js";
import type { SimulatedInterval } from "../../model/simulator/simulation.js";

/** Writes an interval, after a header if the run starts here or its settings have changed. */
export function writeSimulated(
  writer: TraceWriter,
  { header, interval }: SimulatedInterval,
  note: string,
): void {
  if (header !== undefined) writer.header({ source: "simulated", note, ...header });
  writer.interval(interval);
}
