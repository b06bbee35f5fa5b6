import { machine } from "node:os";
import { join } from "node:path";
import { buildProgram } from "../../host/build-program.js";
import { withScratchDirectory } from "../../host/files.js";
import { cacheSizes } from "../../host/machine/topology.js";
import { lastLines, runOrFail } from "../../host/run.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import type { Counters } from "../choose-counters.js";
import { type Counts, countingFlags, readCounts } from "../read-counts.js";
import { perfFailure, runPerf } from "../run-perf.js";
import { LOADS, type Load, type LoadName } from "./loads.js";
import { hasStayed, type Residency, residentSizes } from "./resident.js";

export interface Reading extends Counts {
  /** The cache lines that the load moved to or from memory. */
  readonly expected: number;
  readonly cpuNs: number;
  /** Of a load that should stay in L2 or L3. */
  readonly residency?: Residency;
}

export type Readings = Readonly<Record<LoadName, Reading>>;

interface Bench {
  readonly program: string;
  readonly counters: Counters;
  readonly cpu: number;
  readonly warnings: Set<string>;
}

const MACHINES = ["x86_64", "aarch64"];

function measureLoad(
  { name, title }: Load,
  bytes: number | undefined,
  { program, counters, cpu, warnings }: Bench,
): Promise<Reading> {
  return withScratchDirectory(async (scratch) => {
    // Relative names, since perf would split a path at a comma.
    const fifos = ["control", "ack"];
    await runOrFail("mkfifo", fifos, { cwd: scratch });
    const file = join(scratch, "stat.csv");
    const flags = ["--delay=-1", `--control=fifo:${fifos.join()}`, ...countingFlags(counters, file)];
    const load = [program, name, String(cpu), ...fifos, ...(bytes ? [String(bytes)] : [])];
    const { code, stdout, stderr } = await runPerf(["stat", ...flags, "--", ...load], scratch);
    if (/unknown option .control/.test(stderr))
      throw new InconclusiveError(
        "the loads of known traffic need perf 5.10 or later, for its --control=fifo",
      );
    if (code !== 0 && !stderr.includes("mlb-control: ")) throw perfFailure(stderr);
    const printed = (bytes ? /^0( [1-9]\d*){4}$/m : /^\d+ [1-9]\d*$/m).exec(stdout)?.[0];
    const [expected, cpuNs, linesRead, coldNs, warmNs] = printed?.split(" ").map(Number) ?? [];
    if (cpuNs === undefined)
      throw new InconclusiveError(`the load of ${title} did not finish:\n${lastLines(stderr, 5)}`);
    return {
      expected,
      cpuNs,
      ...(bytes && { residency: { bytes, linesRead, coldNs, warmNs } }),
      ...(await readCounts(file, counters, warnings)),
    };
  });
}

/** Runs each load on `cpu`, and counts for its task alone, so that the machine's other work stays out. */
export async function measureLoads(
  counters: Counters,
  cpu: number,
  warnings: Set<string>,
): Promise<Readings> {
  if (!MACHINES.includes(machine()))
    throw new InconclusiveError(
      `the loads of known traffic are for x86-64 and arm64, and this is ${machine()}`,
    );
  const bench = { program: await buildProgram("control"), counters, cpu, warnings };
  const readings: Partial<Record<LoadName, Reading>> = {};
  for (const load of LOADS) {
    for (const bytes of load.level ? residentSizes(load.level, cacheSizes(cpu)) : [undefined]) {
      const reading = await measureLoad(load, bytes, bench);
      readings[load.name] = reading;
      // Only its time decides whether a load is tried smaller, never its counts.
      if (reading.residency === undefined || hasStayed(reading.residency)) break;
    }
  }
  return readings as Readings;
}
