// Two streams and two quiet programs, started mixed: how much of the time are the streams on one CPU?
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { readSystemFile } from "../../../host/machine/system-file.js";
import { locateTask } from "../../../host/machine/task.js";
import { start, stop } from "../../../host/run.js";
import { formatTable } from "../../../host/text-layout.js";
import { cpuOf, descendantsOf, mix, runtimeOf, shareOfTime } from "../../run/observe.js";
import { commandOf, MLB_RUN } from "./programs.js";

const SECONDS = 20;
const CASES = [
  ["mbw", "mbw", "xz", "bzip2"],
  ["sysbench", "sysbench", "zstd", "sysbench cpu"],
  ["numpy add", "stress-ng", "sysbench cpu", "xz"],
];

/** A program may do its work in a thread or a child. */
function workerOf(pid: number) {
  const threads = [pid, ...descendantsOf(pid)].flatMap((each) =>
    readdirSync(`/proc/${each}/task`).map(Number),
  );
  return threads.findLast((tid) => locateTask(tid)?.isRunnable) ?? threads.at(-1);
}

async function watch(names, prefix, cwd) {
  const script = `${names.map((name, index) => `${commandOf(name, 20)} >/dev/null 2>&1 & echo $! >pid${index}`).join("\n")}\nwait`;
  const child = start("taskset", ["-c", "0,1", ...prefix, "sh", "-c", script], { cwd, stdio: "ignore" });
  await sleep(2500);
  const pids = names.map((_, index) => Number(readSystemFile(`${cwd}/pid${index}`)));
  const workers = pids.map(workerOf);
  mix(workers.slice(0, 2), workers.slice(2));
  const [before, started] = [workers.map(runtimeOf), performance.now()];
  const gathered = await shareOfTime(SECONDS, () => cpuOf(workers[0]) === cpuOf(workers[1]));
  const shares = workers.map(
    (tid, index) => (1000 * (runtimeOf(tid) - before[index])) / (performance.now() - started),
  );
  for (const pid of pids.slice(2)) process.kill(pid, "SIGKILL");
  await sleep(100);
  const apart = await shareOfTime(2, () => cpuOf(workers[0]) !== cpuOf(workers[1]));
  await stop(child);
  return { gathered, shares, apart };
}

export async function gathering(scratch: string) {
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  const rows = [
    [
      "programs",
      "gathered, stock",
      "gathered, mlb run",
      "least CPU time kept",
      "apart, 100 ms after the quiet end",
    ],
  ];
  for (const names of CASES) {
    const [stock, run] = [await watch(names, [], scratch), await watch(names, [...MLB_RUN, "--"], scratch)];
    const kept = Math.min(...run.shares.map((share, index) => share / stock.shares[index]));
    rows.push([names.join(", "), ...[stock.gathered, run.gathered, kept, run.apart].map(percent)]);
  }
  console.log(`One run of ${SECONDS} s each, from a mixed placement\n${formatTable(rows, "left")}\n`);
}
