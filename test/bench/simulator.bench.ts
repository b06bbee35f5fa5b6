// How long the simulator takes, as whole commands, start-up included. Usage: npm run bench -- simulator
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BUILT_CLI } from "../support/built.js";

const PROGRAMS = ["lbm", "libquantum", "soplex", "GemsFDTD", "namd", "sjeng", "gamess", "gobmk"];
const REPORT_CPU_TIME =
  "data:text/javascript,process.on('exit',()=>{const t=process.cpuUsage();console.error(t.user+t.system)})";
const directory = mkdtempSync(join(tmpdir(), "mlb-bench-"));

/** The best of some runs. */
function time(runs: number, ...args: string[]) {
  const samples = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync(
      process.execPath,
      ["--import", REPORT_CPU_TIME, BUILT_CLI, ...args],
      {
        encoding: "utf8",
      },
    );
    if (status !== 0) throw new Error(stderr);
    return { wall: (performance.now() - start) / 1000, cpu: Number(stderr.trim().split("\n").at(-1)) / 1e6 };
  });
  const best = (field: "wall" | "cpu") => Number(Math.min(...samples.map((each) => each[field])).toFixed(2));
  return { "wall (s)": best("wall"), "CPU (s)": best("cpu") };
}

/** Mix 1, with two tasks for each CPU, in one node. */
function mix(cpus: number, hours: number, memory: string) {
  const path = join(directory, "scenario.json");
  const machine = { cpus, bandwidthMBps: 6400 * cpus, inclinationPpm: Math.round(800_000 / cpus) };
  const tasks = PROGRAMS.map((program) => ({ program, count: cpus / 4 }));
  writeFileSync(
    path,
    JSON.stringify({ mlbScenario: 1, memory, machine, durationSeconds: hours * 3600, tasks }),
  );
  const figures = time(3, "simulate", path);
  return {
    memory,
    CPUs: cpus,
    hours,
    ...figures,
    "ms per CPU-hour": Math.round((1000 * figures["CPU (s)"]) / cpus / hours),
  };
}

try {
  const sizes = [
    [8, 1],
    [8, 4],
    [8, 16],
    [32, 1],
    [128, 1],
  ];
  console.table(
    ["paper", "latency"].flatMap((memory) => sizes.map(([cpus, hours]) => mix(cpus, hours, memory))),
  );
  console.table({
    "mlb experiments": time(1, "experiments"),
    "mlb compare": time(1, "compare", "--param", "window=20"),
  });
} finally {
  rmSync(directory, { recursive: true });
}
