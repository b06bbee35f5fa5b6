import { dirname } from "node:path";
import { readSystemFile } from "./system-file.js";

/** A cgroup that shares out CPU time. */
export interface CpuGroup {
  readonly path: string;
  /** On the scale of a task's weight, where 1024 is the usual. */
  readonly shares: number;
}

const MOUNT = "/sys/fs/cgroup";
/** What the kernel gives a group that is marked idle. */
const IDLE_SHARES = 3;

function sharesOf(folder: string): number | undefined {
  if (readSystemFile(`${folder}/cpu.idle`) === "1") return IDLE_SHARES;
  const weight = readSystemFile(`${folder}/cpu.weight`);
  const shares =
    weight === undefined ? Number(readSystemFile(`${folder}/cpu.shares`)) : (Number(weight) * 1024) / 100;
  return shares > 0 ? Math.round(shares) : undefined;
}

/** The groups with the CPU controller that a task is in, innermost first, given its /proc/PID/cgroup. */
export function cpuGroupsOf(membership: string, mount: string = MOUNT): CpuGroup[] {
  const legacy = /^\d+:(?:\w+,)*cpu(?:,\w+)*:(\/.*)$/m.exec(membership)?.[1];
  const innermost = legacy ?? /^0::(\/.*)$/m.exec(membership)?.[1] ?? "/";
  const groups: CpuGroup[] = [];
  for (let path = innermost; path !== "/"; path = dirname(path)) {
    const shares = sharesOf(`${mount}${legacy === undefined ? "" : "/cpu"}${path}`);
    if (shares !== undefined) groups.push({ path, shares });
  }
  return groups;
}
