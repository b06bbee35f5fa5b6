// What happens to the tasks under mlb run, as /proc shows it to an onlooker.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { readSystemFile } from "../../host/machine/system-file.js";
import { inspectTask, locateTask, taskFile } from "../../host/machine/task.js";

export function descendantsOf(pid: number): number[] {
  const children = readSystemFile(taskFile(pid, "children"))?.split(" ").filter(Boolean).map(Number) ?? [];
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

export const named = (root: number, comm: string) =>
  descendantsOf(root).filter((pid) => inspectTask(pid)?.comm === comm);

export const cpuOf = (pid: number) => locateTask(pid)?.cpu;
export const maskOf = (pid: number) => inspectTask(pid)?.allowed;
export const runtimeOf = (tid: number) =>
  Number(readSystemFile(taskFile(tid, "schedstat"))?.split(" ")[0] ?? 0) / 1e9;

export function setMask(pid: number, cpus: string | number) {
  execFileSync("taskset", ["-pc", `${cpus}`, `${pid}`]);
}

/** Puts one of each pair on CPU 0 and the other on CPU 1, and leaves them free to use both. */
export function mix(...pairs: number[][]) {
  const script = ["i", "0,1"].flatMap((mask) =>
    pairs.flatMap((pair) => pair.map((pid, cpu) => `taskset -pc ${mask === "i" ? cpu : mask} ${pid}`)),
  );
  execFileSync("sh", ["-c", script.join(";")]);
}

/** The share of looks, 50 ms apart, at which it holds. */
export async function shareOfTime(seconds: number, holds: () => boolean) {
  const looks = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(50))
    looks.push(holds());
  return looks.filter(Boolean).length / looks.length;
}
