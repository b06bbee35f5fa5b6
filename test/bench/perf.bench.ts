// How fast saved perf output is read, and how fast a trace that breaks a size limit is refused.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withScratchDirectory } from "../../host/files.js";
import { BUILT_CLI } from "../support/built.js";

const EVENTS = ["--traffic-event", "page-faults", "--full-event", "context-switches"];
const REPORT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

function statRow(index: number) {
  const event = ["page-faults", "context-switches", "cycles", "instructions"][(index >> 6) & 3];
  return `${1 + (index >> 8)}.000000000,CPU${index & 63},${1000 + index},,${event},900,100.00,1.5,K/sec`;
}

function sample(index: number) {
  const start = `          worker ${1000 + (index % 97)} [00${index & 7}] ${(100 + index / 1e4).toFixed(6)}:`;
  return `${start}   1 sched:sched_switch: \n${start}   9 page-faults: \n${start}   1 context-switches: `;
}

await withScratchDirectory(async (scratch) => {
  const input = join(scratch, "input");
  const measure = (title: string, text: string, exitCode: number, args: string[]) => {
    writeFileSync(input, text);
    const { status, stderr } = spawnSync(process.execPath, ["--import", REPORT_USAGE, BUILT_CLI, ...args], {
      encoding: "utf8",
      stdio: ["ignore", "ignore", "pipe"],
    });
    if (status !== exitCode) throw new Error(stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1));
    console.log(
      `${title}: ${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU, ${maxRSS >> 10} MiB`,
    );
  };
  measure("metrics, 512,000 synthetic CSV rows", lines(512_000, statRow), 0, ["metrics", input, ...EVENTS]);
  const record = ["record", "--from", input, "--out", join(scratch, "trace"), ...EVENTS];
  measure("record --from, 500,000 synthetic samples", lines(500_000, sample), 0, record);
  const header = '{"mlbTrace":1,"params":{"inclinationPpm":1,"baselinePpm":1}}\n';
  measure("refusing a 63 MiB line of empty objects", `${header}{"tasks":[${"{},".repeat(21 << 20)}{}]}`, 2, [
    "replay",
    input,
  ]);
});
