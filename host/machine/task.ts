import { type CpuGroup, cpuGroupsOf } from "./cgroups.js";
import { commIn, parseStat, TICK_NS } from "./stat.js";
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
function readTaskFile(tid: number, name: string): string | undefined {
  return readSystemFile(`/proc/${tid}/task/${tid}/${name}`);
}

function positionIn(field: ReturnType<typeof parseStat>): TaskPosition {
  return { isRunnable: field("state") === "R", cpu: Number(field("processor")) };
}

export function locateTask(tid: number): TaskPosition | undefined {
  const stat = readTaskFile(tid, "stat");
  return stat === undefined ? undefined : positionIn(parseStat(stat));
}

export interface TaskTimes {
  readonly runningNs: number;
  /** For a CPU. A wait counts once it is over. */
  readonly waitingNs: number;
}

/** A kernel without CONFIG_SCHED_INFO has only the ticks. */
export function readTaskTimes(tid: number): TaskTimes | undefined {
  const schedstat = readTaskFile(tid, "schedstat")?.split(" ");
  if (schedstat !== undefined) return { runningNs: Number(schedstat[0]), waitingNs: Number(schedstat[1]) };
  const stat = readTaskFile(tid, "stat");
  if (stat === undefined) return undefined;
  const field = parseStat(stat);
  return { runningNs: (Number(field("userTicks")) + Number(field("systemTicks"))) * TICK_NS, waitingNs: 0 };
}

/** What /proc says of a thread now. Nothing once it has gone. `known` spares reading a cgroup twice. */
export function inspectTask(tid: number, known: Map<string, CpuGroup[]> = new Map()): TaskState | undefined {
  const stat = readTaskFile(tid, "stat");
  const status = readTaskFile(tid, "status");
  const allowed = /\nCpus_allowed_list:\t([\d,-]+)\n/.exec(status ?? "")?.[1];
  if (stat === undefined || allowed === undefined) return undefined;
  const field = parseStat(stat);
  const policy = Number(field("policy"));
  const membership = readTaskFile(tid, "cgroup") ?? "";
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
    ...positionIn(field),
    comm: commIn(stat),
    sleeps: Number(/\nvoluntary_ctxt_switches:\t(\d+)/.exec(status ?? "")?.[1]),
  };
}
