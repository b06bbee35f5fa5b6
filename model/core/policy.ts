// mlb's interface for policies. In a copy, this file is only for reading: mlb uses its own.
//
// mlb fills in the readonly fields. A policy writes the others, which outside the state start each step at zero.
// A field that no line of a policy names does not exist, unless it is tagged @always. A policy adds its own so:
//
//   declare module "./policy.js" { interface Task { rank: u32 } }
import {
  append,
  type Int,
  type List,
  mulDiv,
  type Span,
  U32_MAX,
  type U53_MAX,
  type u32,
  type u53,
} from "./subset.js";

export * from "./subset.js";

export const MAX_CPUS = 8192;
export const LAST_CPU = 8191;
/** The 32-bit words in a set of CPUs. */
export const MAX_CPU_WORDS = 256;
export const MAX_TASKS = 65536;
/** Every task swapped, and every CPU promoted. */
export const MAX_ACTIONS = 40960;
/** Every task at the highest intensity. */
export const MAX_LOAD = 0x1000000000000;
export const MILLION = 1000000;

export type Cpu = Int<0, typeof LAST_CPU>;
/** An index into the runqueues of the interval. */
export type Position = Int<0, typeof LAST_CPU>;
export type CpuCount = Int<0, typeof MAX_CPUS>;
export type TaskCount = Int<0, typeof MAX_TASKS>;
export type Load = Int<0, typeof MAX_LOAD>;
export type Weight = Int<1, 262144>;
export type Percent = Int<0, 100>;
/** CPU n is bit n % 32 of word n / 32. Missing words are zero. */
export type CpuSet = Span<u32, typeof MAX_CPU_WORDS>;

// Each of these four has the members of the policy's own enums of that name.

/** Why a task moves, or stays. */
export type Reason = string;
/** Why a step ended. */
export type Stop = string;
/** What a step leaves on a task, for the veto. */
export type Mark = string;
/** Which form of the model runs. */
export type Variant = string;

export enum BasicReason {
  None = "none",
}

export enum BasicMark {
  Unmarked = "unmarked",
}

/** Each is a file in sysfs, and its comment describes it there. */
// biome-ignore lint/suspicious/noEmptyInterface: policies add the fields
export interface Params {}

/** What a memory domain remembers between steps. It starts out zeroed. */
export interface State {
  /** The CPUs that are set aside for intensive tasks. */
  intensive: List<Cpu, typeof MAX_CPUS>;
}

export interface Task {
  /** @always */
  readonly runtimeNs: u53;
  /** Cache lines moved to or from memory. @always */
  readonly traffic: u53;
  /** The CPUs that it may run on. It has no words if that is all of the interval's. @always */
  readonly allowed: CpuSet;
  /** @always */
  readonly pid: u32;
  /** Where it was when the interval ended. @always */
  readonly cpu: Cpu;
  readonly nice: Int<-20, 19>;
  /** Its load weight, with its cgroups' shares folded in. */
  readonly weight: Weight;
  readonly tgid: u32;
  /** How much it recently ran or waited to run. */
  readonly runnablePercent: Percent;
  /** How much of the interval it ran or waited to run. */
  readonly awakePercent: Percent;
  /** A policy that names this also gets the sleepers that ran in the interval or in the last second, and may move them. */
  readonly asleep: boolean;
  /** It plays a part in the step. */
  tracked: boolean;
  /** An action of this step has it, so no other may. */
  moved: boolean;
  /** In cache lines per millisecond on a CPU. */
  intensity: u32;
  mark: Mark;
  /** Why it stays where it is, if it does. */
  reason: Reason;
}

export interface Runqueue {
  /** Its runnable tasks, and its sleepers if the policy names Task.asleep. @always */
  readonly tasks: Span<Task, typeof MAX_TASKS>;
  /** @always */
  readonly cpu: Cpu;
  /** The first CPU of its last-level cache. */
  readonly llcId: Cpu;
  /** The first CPU of its core. */
  readonly coreId: Cpu;
  readonly capacity: Int<1, 1024>;
  /** The cache lines that the CPU moved in the interval, whoever ran on it. */
  readonly traffic: u53;
  /** How long the CPU was not idle in the interval, whoever ran on it. */
  readonly busyNs: u53;
  /** What the veto is told of it until the next step. */
  intensive: boolean;
}

/** What was measured in one memory domain during one interval. */
export interface Interval {
  /** @always */
  readonly durationNs: Int<1, typeof U53_MAX>;
  /** Cycles lost to a full memory request buffer. @always */
  readonly bufferFull: u53;
  /** @always */
  readonly traffic: u53;
  /** @always */
  readonly online: CpuSet;
  /** One for each online CPU, in ascending order. @always */
  readonly queues: Span<Runqueue, typeof MAX_CPUS>;
}

export enum Op {
  Promote = "promote",
  Demote = "demote",
  // @always
  Swap = "swap",
  Move = "move",
}

export interface Action {
  /** @always */
  readonly op: Op;
  /** The CPU that pid goes to, or that joins or leaves the intensive ones. @always */
  readonly cpu: Cpu;
  /** In a swap, pid leaves the source and withPid takes its place. @always */
  readonly source: Cpu;
  /** @always */
  readonly pid: u32;
  /** @always */
  readonly withPid: u32;
  readonly reason: Reason;
}

/** The outcome of a step. The caller passes it in with no actions. */
export interface Decision {
  /** A task above this intensity is intensive. @record */
  average: u32;
  stop: Stop;
  /** The next step comes after this long, if that is sooner than usual. Zero asks for nothing. */
  nextStepMs: u32;
  /** @always */
  actions: List<Action, typeof MAX_ACTIONS>;
}

/** The arguments of balance(), for a policy that passes them around. */
export interface Step {
  readonly params: Params;
  readonly state: State;
  readonly interval: Interval;
  readonly decision: Decision;
}

/** A move within a memory domain that the stock load balancer wants to make. */
export interface Move {
  readonly mark: Mark;
  readonly fromIntensive: boolean;
  readonly toIntensive: boolean;
  /** Runnable tasks, tracked or not. */
  readonly fromTasks: u32;
  readonly toTasks: u32;
  readonly fromWeight: u32;
  readonly toWeight: u32;
  readonly fromLlcId: Cpu;
  readonly toLlcId: Cpu;
  readonly fromCoreId: Cpu;
  readonly toCoreId: Cpu;
  readonly fromCapacity: Int<1, 1024>;
  readonly toCapacity: Int<1, 1024>;
  readonly nice: Int<-20, 19>;
  readonly weight: Weight;
  readonly tgid: u32;
  readonly runnablePercent: Percent;
}

export function hasCpu(set: CpuSet, cpu: Cpu): boolean {
  const word = cpu >>> 5;
  return word < set.length && ((set[word] >>> (cpu & 31)) & 1) !== 0;
}

/** Whether two sets have a CPU in common besides the given one. */
export function shareAnotherCpu(left: CpuSet, right: CpuSet, cpu: Cpu): boolean {
  for (let word: u32 = 0; word < left.length && word < right.length; word++) {
    const common = (left[word] & right[word]) >>> 0;
    const own = word === cpu >>> 5 ? (1 << (cpu & 31)) >>> 0 : 0;
    if (common !== 0 && common !== own) return true;
  }
  return false;
}

export function isAllowedOn(task: Task, cpu: Cpu): boolean {
  return task.allowed.length === 0 || hasCpu(task.allowed, cpu);
}

export function linesPerMs(lines: u53, ns: u53): u32 {
  return Math.min(mulDiv(lines, MILLION, Math.max(ns, 1)), U32_MAX);
}

/** Its traffic, in cache lines per millisecond on a CPU. */
export function intensityOf(task: Task): u32 {
  return task.runtimeNs === 0 ? 0 : linesPerMs(task.traffic, task.runtimeNs);
}

/** Whether moveTask() is safe, for a CPU of the interval. */
export function canMove(task: Task, cpu: Cpu): boolean {
  return !task.moved && task.cpu !== cpu && isAllowedOn(task, cpu);
}

/** Whether swapTasks() is safe. */
export function canSwap(task: Task, partner: Task): boolean {
  return canMove(task, partner.cpu) && canMove(partner, task.cpu);
}

/** Sends a task to another CPU, and nothing in return. */
export function moveTask(decision: Decision, task: Task, cpu: Cpu, reason: Reason = BasicReason.None): void {
  task.moved = true;
  append(
    decision.actions,
    { op: Op.Move, cpu, source: task.cpu, pid: task.pid, withPid: 0, reason },
    MAX_ACTIONS,
  );
}

/** Two tasks trade CPUs. Both move, or neither does. */
export function swapTasks(
  decision: Decision,
  task: Task,
  partner: Task,
  reason: Reason = BasicReason.None,
): void {
  task.moved = true;
  partner.moved = true;
  append(
    decision.actions,
    { op: Op.Swap, cpu: partner.cpu, source: task.cpu, pid: task.pid, withPid: partner.pid, reason },
    MAX_ACTIONS,
  );
}

/** A swap or a move that a step made. The functions of a policy's invariants.ts may take one. */
export interface Trade {
  readonly sent: Task;
  /** Null for a move. */
  readonly received: Task | null;
  /** With the tasks that they had as the interval ended. */
  readonly from: Runqueue;
  readonly to: Runqueue;
}
