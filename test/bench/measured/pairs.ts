// Two MPI jobs, each on half the cores of every socket.
import { groups } from "d3";
import { errorOf, predict, solve } from "./predict.js";
import { readTable } from "./tables.js";

/** The file has no bandwidths, so only ratios matter: a socket of 16 cores, which five streams would fill. */
const SOCKET = { cpus: 16, bandwidthMBps: 100_000 };
const STREAM_GBPS = 20;

/** A job has one unknown: it is a stream for that share of its time, and computes for the rest. */
const half = (share) => ({ count: SOCKET.cpus / 2, gbps: share * STREAM_GBPS, stallShare: share });
const speedBeside = (share, otherShare) => predict(SOCKET, [half(share), half(otherShare)]).speeds[0];
const isQuiet = (name) => name.startsWith("ep.");

function calibrate(app, runs) {
  const [quiet, twin] = [isQuiet, (name) => name === app].map((is) => runs.find((run) => is(run.corunner)));
  if (!quiet || !twin) return undefined;
  const share = solve(
    (each) => speedBeside(each, 0) / speedBeside(each, each) - twin.corun_s / quiet.corun_s,
    0,
    1,
  );
  return { share, work: quiet.corun_s * speedBeside(share, 0), used: [quiet, twin] };
}

/** From each job beside EP and beside itself, the other pairs. By cluster. */
export function mixedPairs(folder: string) {
  const columns = { text: ["machine", "app", "corunner"], numbers: ["corun_s"] };
  return groups(readTable(folder, "pairs-npb-spechpc.csv", columns), (row) => row.machine).map(
    ([cluster, rows]) => {
      const jobs = new Map(groups(rows, (row) => row.app).map(([app, runs]) => [app, calibrate(app, runs)]));
      const errors = rows.flatMap((row) => {
        const [job, other] = [jobs.get(row.app), jobs.get(row.corunner)];
        if (!job || !other || job.used.includes(row) || isQuiet(row.corunner)) return [];
        return [errorOf(job.work / speedBeside(job.share, other.share), row.corun_s)];
      });
      return [cluster, errors];
    },
  );
}
