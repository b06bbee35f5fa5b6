// Streaming loads, which are stalled on memory all the time.
import { groups } from "d3";
import { errorOf, predict } from "./predict.js";
import { readTable } from "./tables.js";

const KERNELS = ["load_gbps", "update_gbps", "copy_gbps", "triad_gbps"];

/** From one core and from a full NUMA domain, those between. */
export function bandwidthByCores(folder: string) {
  const numbers = ["cores", "cores_per_numa_domain", ...KERNELS];
  const table = readTable(folder, "bandwidth-by-cores.csv", { text: ["machine"], numbers });
  return groups(table, (row) => row.machine).flatMap(([name, rows]) => {
    const cpus = rows[0].cores_per_numa_domain;
    const [one, full] = [1, cpus].map((count) => rows.find(({ cores }) => cores === count));
    if (!one || !full) throw new Error(`bandwidth-by-cores.csv: ${name} needs rows for 1 and ${cpus} cores`);
    return rows
      .filter(({ cores }) => cores > 1 && cores < cpus)
      .flatMap((row) =>
        KERNELS.map((kernel) => {
          const streams = { count: row.cores, gbps: one[kernel], stallShare: 1 };
          return errorOf(predict({ cpus, bandwidthMBps: 1000 * full[kernel] }, [streams]).gbps, row[kernel]);
        }),
      );
  });
}

/** From one thread, a full CCD and the full socket, the other placements. */
export function ccdSweep(folder: string) {
  const rows = readTable(folder, "ccd-sweep-zen2.csv", { numbers: ["ccds_used", "threads", "read_gbps"] });
  if (rows.length === 0) return [];
  const byThreads = rows.toSorted((a, b) => a.threads - b.threads);
  const [one, ccd, socket] = [
    byThreads[0],
    byThreads.findLast((row) => row.ccds_used === 1),
    byThreads.at(-1),
  ];
  const machine = {
    cpus: socket.threads,
    llcs: socket.ccds_used,
    llcBandwidthMBps: 1000 * ccd.read_gbps,
    bandwidthMBps: 1000 * socket.read_gbps,
  };
  return rows
    .filter((row) => ![one, ccd, socket].includes(row))
    .map((row) => {
      const allowed = `0-${(row.ccds_used * machine.cpus) / machine.llcs - 1}`;
      const streams = { count: row.threads, gbps: one.read_gbps, stallShare: 1, allowed };
      return errorOf(predict(machine, [streams]).gbps, row.read_gbps);
    });
}
