// Copies of one SPEC program on every core, at several memory speeds.
import { groups, scaleLinear } from "d3";
import { readCurves } from "./curves.js";
import { errorOf, predict, solve } from "./predict.js";
import { readTable } from "./tables.js";

/** Of PROFET's Sandy Bridge. */
const GHZ = 3;

/** Each program's runs from the fastest memory to the slowest, with what that memory delivers at its share of reads. */
function readRuns(folder: string) {
  const numbers = ["ddr3_mts", "copies", "cpi_published", "read_pct", "dram_bytes_per_instr"];
  const rows = readTable(folder, "spec2006-by-memory-speed.csv", { text: ["app"], numbers });
  const curves = readCurves(folder).sort((a, b) => a.read_pct - b.read_pct);
  const runs = rows.map((row) => {
    const own = curves.filter(({ machine }) => machine.endsWith(`DDR3-${row.ddr3_mts}`));
    if (own.length < 2)
      throw new Error(`${folder}: the SPEC runs need latency curves for DDR3-${row.ddr3_mts}`);
    const peakAt = scaleLinear(
      own.map((curve) => curve.read_pct),
      own.map((curve) => curve.peak),
    );
    return {
      ...row,
      idleNs: own[0].points[0].latency_ns,
      machine: { cpus: row.copies, bandwidthMBps: 1000 * peakAt(row.read_pct) },
    };
  });
  return groups(
    runs.sort((a, b) => b.ddr3_mts - a.ddr3_mts),
    (run) => run.app,
  );
}

/** Slower memory is slower when idle too, which lengthens a program's stalls even alone. */
function cpiOf(run, { soloCpi, stallShare, idleNs }) {
  const stalls = (soloCpi * stallShare * run.idleNs) / idleNs;
  const alone = soloCpi * (1 - stallShare) + stalls;
  const copies = {
    count: run.copies,
    gbps: (GHZ * run.dram_bytes_per_instr) / alone,
    stallShare: stalls / alone,
  };
  return alone / predict(run.machine, [copies]).speeds[0];
}

/** No run had a single copy, so it takes two to find the solo CPI and the stall share. */
function calibrate(fast, slow) {
  const withShare = (stallShare) => {
    const program = { stallShare, idleNs: fast.idleNs };
    const excess = (soloCpi) => cpiOf(fast, { ...program, soloCpi }) - fast.cpi_published;
    return { ...program, soloCpi: solve(excess, fast.cpi_published / 4, fast.cpi_published) };
  };
  return withShare(solve((share) => cpiOf(slow, withShare(share)) - slow.cpi_published, 0, 1, 9));
}

/** From the two fastest memories, the slower ones. */
export function specByMemorySpeed(folder: string) {
  return readRuns(folder).flatMap(([, [fastest, second, ...slower]]) => {
    if (slower.length === 0) return [];
    const program = calibrate(fastest, second);
    return slower.map((run) => errorOf(cpiOf(run, program), run.cpi_published));
  });
}

/** From the fastest and the slowest. A program that saturates even the fastest tells nothing, and is taken for a stream. */
export function stallShares(folder: string) {
  return readRuns(folder).map(([app, runs]) => {
    const [{ copies, dram_bytes_per_instr: bytes, cpi_published: cpi, machine }] = runs;
    const saturates = (1000 * copies * GHZ * bytes) / cpi >= machine.bandwidthMBps;
    return [app, saturates ? 1 : calibrate(runs[0], runs.at(-1)).stallShare];
  });
}
