import { readdirSync } from "node:fs";
import { groups, max } from "d3";
import { delayAt } from "../../../model/simulator/latency-curve.js";
import { errorOf } from "./predict.js";
import { readTable } from "./tables.js";

/** Each curve's machine, share of reads, points, and greatest bandwidth. */
export function readCurves(folder: string) {
  const columns = { text: ["machine"], numbers: ["read_pct", "bandwidth_gbps", "latency_ns"] };
  const rows = readdirSync(folder)
    .filter((file) => /^latency-curves.*\.csv$/.test(file))
    .flatMap((file) => readTable(folder, file, columns));
  return groups(rows, (row) => `${row.machine} ${row.read_pct}`).map(([, points]) => ({
    ...points[0],
    points,
    peak: max(points, (point) => point.bandwidth_gbps),
  }));
}

/** From each curve's first latency and its peak, the other latencies. */
export function latencyCurves(folder: string) {
  return readCurves(folder).flatMap(({ points: [idle, ...loaded], peak }) =>
    loaded.map((point) =>
      errorOf(idle.latency_ns * (1 + delayAt(point.bandwidth_gbps / peak)), point.latency_ns),
    ),
  );
}
