import type { CpuGroup } from "./cgroups.js";
import { KeptFile } from "./kept-file.js";
import { parseStat, TICK_NS } from "./stat.js";
import { readSystemFile } from "./system-file.js";
import { inspectTask, type TaskState, taskFile } from "./task.js";

export interface TaskTimes {
  readonly runningNs: number;
  /** For a CPU. A wait counts once it is over. */
  readonly waitingNs: number;
}

/** Nothing once it has gone, or without CONFIG_SCHED_INFO. */
export function readWaitingNs(tid: number): number | undefined {
  const schedstat = readSystemFile(taskFile(tid, "schedstat"));
  return schedstat === undefined ? undefined : Number(schedstat.split(" ")[1]);
}

/** Reads one thread many times. When it has gone, one read fails, even if another has its id. */
export class TaskReader {
  readonly #files: Readonly<Record<"schedstat" | "stat" | "status" | "cgroup", KeptFile>>;
  #hasSchedstat = false;

  constructor(private readonly tid: number) {
    const file = (name: string): KeptFile => new KeptFile(taskFile(tid, name));
    this.#files = {
      schedstat: file("schedstat"),
      stat: file("stat"),
      status: file("status"),
      cgroup: file("cgroup"),
    };
  }

  /** A kernel without CONFIG_SCHED_INFO has only the ticks. */
  times(): TaskTimes | undefined {
    const schedstat = this.#files.schedstat.read()?.split(" ");
    this.#hasSchedstat ||= schedstat !== undefined;
    if (this.#hasSchedstat)
      return schedstat && { runningNs: Number(schedstat[0]), waitingNs: Number(schedstat[1]) };
    const stat = this.#files.stat.read();
    if (stat === undefined) return undefined;
    const field = parseStat(stat);
    return { runningNs: (Number(field("userTicks")) + Number(field("systemTicks"))) * TICK_NS, waitingNs: 0 };
  }

  state(groups: Map<string, CpuGroup[]>): TaskState | undefined {
    return inspectTask(this.tid, groups, (name) => this.#files[name].read());
  }

  close(): void {
    for (const file of Object.values(this.#files)) file.close();
  }
}
