import { readdirSync } from "node:fs";
import { groupBy } from "../../model/basics/group-by.js";
import { KeptFile } from "./kept-file.js";
import { commIn, parseStat } from "./stat.js";
import { readSystemFile } from "./system-file.js";
import { taskFile } from "./task.js";

export interface Member {
  readonly pid: number;
  readonly startTime: string;
  comm: string;
  threads: readonly number[];
  /** It grows with each child that is waited for, even one too short-lived to be seen. */
  childrenFaults: string;
  /** Whether it started a thread or a process between the last two updates. */
  hasForked: boolean;
}

const LOADAVG = new KeptFile("/proc/loadavg");

function idsIn(folder: string): number[] {
  try {
    return readdirSync(folder).map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** Nothing for a process that has ended, even if nobody has waited for it. */
function readProcess(pid: number): { comm: string; field: ReturnType<typeof parseStat> } | undefined {
  const stat = readSystemFile(taskFile(pid, "stat"));
  if (stat === undefined) return undefined;
  const field = parseStat(stat);
  // A first thread that has ended is a zombie while the others go on.
  const hasEnded = "ZX".includes(field("state")) && Number(field("threads")) <= 1;
  return hasEnded ? undefined : { comm: commIn(stat), field };
}

/** A process and its descendants, without mlb's own. One that has been seen stays, even as an orphan. */
export class ProcessTree {
  readonly members = new Map<number, Member>();
  /** Every process of the last scan, so that a stranger is read only once. */
  #seen = new Set<number>();
  #newestPids: readonly (string | undefined)[] = [];

  constructor(private readonly root: number) {
    this.#admit(root);
  }

  get isRootAlive(): boolean {
    return this.members.has(this.root);
  }

  update(): void {
    const newestPid = LOADAVG.read()?.split(" ").at(-1);
    // A task has its id a moment before /proc lists it, so a new id brings two scans.
    const mayHaveGrown = newestPid === undefined || newestPid !== this.#newestPids[0];
    this.#newestPids = [this.#newestPids[1], newestPid];
    for (const member of this.members.values()) this.#refresh(member, mayHaveGrown);
    if (mayHaveGrown) this.#admitChildren();
  }

  #refresh(member: Member, mayHaveGrown: boolean): void {
    const now = readProcess(member.pid);
    if (now?.field("startTime") !== member.startTime) {
      this.members.delete(member.pid);
      this.#seen.delete(member.pid);
      return;
    }
    member.comm = now.comm;
    member.hasForked = now.field("childrenMinorFaults") !== member.childrenFaults;
    member.childrenFaults = now.field("childrenMinorFaults");
    if (!mayHaveGrown && Number(now.field("threads")) === member.threads.length) return;
    const before = new Set(member.threads);
    member.threads = idsIn(`/proc/${member.pid}/task`);
    member.hasForked ||= member.threads.some((tid) => !before.has(tid));
  }

  #admitChildren(): void {
    const pids = idsIn("/proc");
    const newcomers = pids.filter((pid) => !this.#seen.has(pid) && !this.members.has(pid));
    const children = groupBy(newcomers, (pid) => Number(readProcess(pid)?.field("parent")));
    this.#seen = new Set(pids);
    // The loop goes on through those that it adds, even one that has just ended and left orphans.
    const parents = new Set(this.members.keys());
    for (const parent of parents) {
      for (const child of children.get(parent) ?? []) {
        if (child === process.pid) continue;
        parents.add(child);
        this.#admit(child);
      }
    }
    for (const member of this.members.values()) member.hasForked ||= children.has(member.pid);
  }

  #admit(pid: number): void {
    const found = readProcess(pid);
    if (found === undefined) return;
    this.members.set(pid, {
      pid,
      startTime: found.field("startTime"),
      comm: found.comm,
      threads: idsIn(`/proc/${pid}/task`),
      // Children that it had before it was seen count as new.
      childrenFaults: "0",
      hasForked: found.field("childrenMinorFaults") !== "0",
    });
  }
}
