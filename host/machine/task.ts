import { type CpuGroup, cpuGroupsOf } from "./cgroups.js";
import { commIn, parseStat } from "./stat.js";
import { readSystemFile } from "./system-file.js";

export interface TaskFacts {
  /** Its affinity, as a CPU list. */
  readonly allowed: string;
  /** Whether it is a fair task of user space, the only kind that MLB moves. */
  readonly isBalanced: boolean;
  readonly nice: number;
  /** Whether its policy is SCHED_IDLE. */
  readonly isIdle: boolean;
  readonly tgid: number;
  /** In ticks since boot. It tells apart two tasks that had one pid. */
  readonly startTime: number;
  /** Innermost first. */
  readonly groups: readonly CpuGroup[];
}

/** What a task is doing, and where. */
export interface TaskPosition {
  readonly isRunnable: boolean;
  readonly cpu: number;
}

export interface TaskState extends TaskFacts, TaskPosition {
  readonly comm: string;
  /** How often it has given up its CPU. */
  readonly sleeps: number;
}

const PF_KTHREAD = 0x200000;
const [SCHED_NORMAL, SCHED_BATCH, SCHED_IDLE] = [0, 3, 5];
const FAIR_POLICIES = [SCHED_NORMAL, SCHED_BATCH, SCHED_IDLE];

/** Under task/, the kernel does not add up all the threads of the process. */
export function taskFile(tid: number, name: string): string {
  return `/proc/${tid}/task/${tid}/${name}`;
}

export function locateTask(tid: number): TaskPosition | undefined {
  const stat = readSystemFile(taskFile(tid, "stat"));
  if (stat === undefined) return undefined;
  const field = parseStat(stat);
  return { isRunnable: field("state") === "R", cpu: Number(field("processor")) };
}

/** What /proc says of a thread now. Nothing once it has gone. `known` spares reading a cgroup twice. */
export function inspectTask(
  tid: number,
  known: Map<string, CpuGroup[]> = new Map(),
  read = (name: "stat" | "status" | "cgroup"): string | undefined => readSystemFile(taskFile(tid, name)),
): TaskState | undefined {
  const [stat, status] = [read("stat"), read("status")];
  const allowed = /\nCpus_allowed_list:\t([\d,-]+)\n/.exec(status ?? "")?.[1];
  if (stat === undefined || allowed === undefined) return undefined;
  const field = parseStat(stat);
  const policy = Number(field("policy"));
  const membership = read("cgroup") ?? "";
  const groups = known.get(membership) ?? cpuGroupsOf(membership);
  known.set(membership, groups);
  return {
    allowed,
    isBalanced: (Number(field("flags")) & PF_KTHREAD) === 0 && FAIR_POLICIES.includes(policy),
    nice: Number(field("nice")),
    isIdle: policy === SCHED_IDLE,
    tgid: Number(/\nTgid:\t(\d+)\n/.exec(status ?? "")?.[1] ?? tid),
    startTime: Number(field("startTime")),
    groups,
    isRunnable: field("state") === "R",
    cpu: Number(field("processor")),
    comm: commIn(stat),
    sleeps: Number(/\nvoluntary_ctxt_switches:\t(\d+)/.exec(status ?? "")?.[1]),
  };
}
