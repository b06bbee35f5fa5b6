// Made-up output of perf, in its real layouts.
import { START, sample } from "./script.js";

const TITLE = "\n Performance counter stats for './solver':\n\n";
const json = (value: number, event: string) =>
  `{"counter-value" : "${value}.000000", "unit" : "", "event" : "${event}", "event-runtime" : 9, "pcnt-running" : 100.00}\n`;

/** Each holds one interval, with that many cache-misses, and 20 of f. */
export const STAT_LAYOUTS: Record<string, (misses: number) => string> = {
  text: (misses) =>
    `${TITLE}  ${misses.toLocaleString("en-US").padStart(16)}      cache-misses\n  20      f   # 1.5 K/sec\n\n       1.000000000 seconds time elapsed\n\n`,
  "text by thread": (misses) =>
    `${TITLE}  tmux: server-7   ${misses - 1}      cache-misses\n  a-8   1      cache-misses\n  a-8   20      f\n`,
  "text with -I": (misses) =>
    `#           time             counts unit events\n     1.000000000   ${misses}      cache-misses\n     1.000000000   20      f\n`,
  CSV: (misses) => `${misses},,cache-misses,9,100.00,,\n20,,f,9,100.00,,\n`,
  "CSV by socket": (misses) => `S0;4;${misses};;cache-misses;1.00%;9;100.00;;\nS0;4;20;;f;1.00%;9;100.00;;\n`,
  "CSV with -I": (misses) =>
    `     1.000000000\tCPU0\t${misses}\t\tcache-misses\t9\t100.00\n     1.000000000\tCPU0\t20\t\tf\t9\t100.00\n`,
  JSON: (misses) => json(misses, "cache-misses") + json(20, "f"),
};

/** One second, in which "Web Content" causes that many faults. */
export const script = (faults: number) =>
  `# nrcpus online : 2\n# node0 cpu list : 0-1\n${START}${sample("Web Content", 7, 0, 0.5, faults)}` +
  `\t             7a0 main (/opt/solver)\n\n${sample("tmux: server", 8, 1, 1)}`;

const clock = (line: number) => `05:02:${String(10 + line).slice(-2)}`;

/** What stands before a rank's nth line. */
export const RANK_PREFIXES: Record<string, (rank: number, line: number) => string> = {
  "srun -l": (rank) => `${String(rank * 10).padStart(2)}: `,
  "mpirun --tag-output": (rank) => `[1,${rank}]<stderr>:`,
  "mpirun --timestamp-output": (rank, line) => `Thu Dec 24 ${clock(line)} 2026[1,${rank}]<stderr>:`,
  "Open MPI 5": (rank) => `[prterun-node-7@1,${rank}]<stderr>: `,
  "mpiexec -l": (rank) => `[${rank}] `,
  torchrun: (rank) => `[rank${rank}]:`,
  pdsh: (rank) => `node-${rank}.example.org: `,
  "pdsh by address": (rank) => `10.0.0.${rank}: `,
  "parallel --tag": (rank) => `job${rank}\t`,
  "docker compose": (rank) => `solver-${rank}  | `,
  "docker compose, in colour": (rank, line) =>
    `\x1b[3${rank}mweb_${rank}  |\x1b[0m 2026-12-24T${clock(line)}.123456789Z `,
  kubectl: (rank) => `[pod/solver-${rank}f7c/main] `,
  stern: (rank) => `solver-${"xy"[rank]}7c main `,
  Ray: (rank) => `(Worker pid=41${rank}, ip=10.0.0.1) `,
  journald: (rank, line) => `Dec 24 ${clock(line)} box perf[41${rank}]: `,
  rsyslog: (rank, line) => `2026-12-24T${clock(line)}.123456+01:00 box${rank} perf: `,
  "journald, monotonic": (rank, line) => `[  ${line}.123456] box sh[${rank}]: `,
  BuildKit: (rank, line) => `#1${rank} ${line}.345 `,
  "gh run view": (rank, line) => `bench (${rank})\tRun perf\t2026-12-24T${clock(line)}.1234567Z `,
  "Python's logging": (rank, line) =>
    `2026-12-24 ${clock(line)},123 - rank${rank} - ${line % 2 ? "INFO" : "WARNING"} - `,
  "grep -H": (rank) => `runs/${rank}.txt:`,
  "a stack of them": (rank, line) => `> > [${clock(line)}] node1: ${rank}: `,
  "a script's own": (rank, line) => `== worker ${rank} (+${line}s) => `,
};

export const LOG_PREFIXES: Record<string, (rank: number, line: number) => string> = {
  "ISO time": (_, line) => `2026-12-24T${clock(line)}Z `,
  "a container's log": (_, line) => `2026-12-24T${clock(line)}.123456789Z std${line % 2 ? "out" : "err"} F `,
  Jenkins: (_, line) => `[2026-12-24T${clock(line)}.123Z] `,
  GitLab: (_, line) => `2026-12-24T${clock(line)}.123456Z 01E \x1b[0K`,
  ts: (_, line) => `Dec  4 ${clock(line)} `,
  "date +%s.%N": (_, line) => `17980885${10 + line}.123456789 `,
  glog: (_, line) => `I1224 ${clock(line)}.123456 4100 run.py:${line}] `,
  "logging.basicConfig": () => "INFO:root:",
  mail: () => "> ",
  "mail, twice": () => ">>",
  TAP: () => "# ",
  diff: () => "+",
  colour: () => "\x1b[1;31m",
  "cat -n": (_, line) => `${String(line + 1).padStart(6)}\t`,
  "a counter": (_, line) => `[${line + 1}] `,
  "minutes and seconds": (_, line) => `[${clock(line).slice(3)}] `,
  "grep -n": (_, line) => `${line + 1}:`,
};

/** The outputs of ranks 0, 1, …, a line of each in turn. */
export function interleaved(prefix: (rank: number, line: number) => string, ...outputs: string[]) {
  const lines = outputs.map((output) => output.replace(/\n$/, "").split("\n"));
  return lines[0]
    .flatMap((_, line) => lines.map((own, rank) => `${prefix(rank, line)}${own[line]}\n`))
    .join("");
}
