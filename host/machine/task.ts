import { readSystemFile } from "./system-file.js";

export interface TaskFacts {
  /** Its affinity, as a CPU list. */
  readonly allowed: string;
  /** Whether it is a fair task of user space, the only kind that MLB moves. */
  readonly isBalanced: boolean;
}

const PF_KTHREAD = 0x200000;
/** SCHED_NORMAL, SCHED_BATCH and SCHED_IDLE. */
const FAIR_POLICIES = [0, 3, 5];
// Fields of /proc/PID/stat, numbered as in proc(5).
const [STATE, FLAGS, POLICY] = [3, 9, 41];

/** What /proc says of a thread now. Nothing once it has gone. */
export function inspectTask(tid: number): TaskFacts | undefined {
  // Under task/, the kernel does not add up all the threads of the process.
  const stat = readSystemFile(`/proc/${tid}/task/${tid}/stat`);
  const status = readSystemFile(`/proc/${tid}/task/${tid}/status`);
  const allowed = /\nCpus_allowed_list:\t([\d,-]+)\n/.exec(status ?? "")?.[1];
  if (stat === undefined || allowed === undefined) return undefined;
  // The name before it may hold anything, brackets too.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const field = (number: number): number => Number(fields[number - STATE]);
  return { allowed, isBalanced: (field(FLAGS) & PF_KTHREAD) === 0 && FAIR_POLICIES.includes(field(POLICY)) };
}
