// The caller fills in the readonly fields. The core writes the others, which outside the state are
// zeroed at each step.
import type { CpuSet } from "./cpu-set.js";
import type {
  Cpu,
  CpuCount,
  Load,
  MAX_ACTIONS,
  MAX_CPUS,
  MAX_TASKS,
  MAX_WINDOW,
  Percent,
  Position,
  TaskCount,
} from "./limits.js";
import type { Int, List, Span, U32_MAX, U53_MAX, u32, u53 } from "./subset.js";

export enum Variant {
  /** As close to the printed Algorithm 1 as can run. It can stall with too few intensive CPUs. */
  Listing = "listing",
  /** What the paper's text says that MLB does. */
  Repaired = "repaired",
}

/** Each is a file in sysfs, and its comment describes it there. */
export interface Params {
  /** In millionths: a of Equation 4, where n intensive tasks give the level a * n^2 + b. */
  readonly inclinationPpm: Int<1, typeof U32_MAX>;
  /** In millionths: b of Equation 4, the level without contention. */
  readonly baselinePpm: u32;
  /** How many predictions are averaged (section 5.1). @default 20 */
  readonly window: Int<1, typeof MAX_WINDOW>;
  /** How far the utilizations of two swapped tasks may differ (section 4.3). @default 25 */
  readonly utilTolerancePercent: Percent;
  /** A task that ran for less of the interval is left out. @default 5 */
  readonly minRuntimePercent: Percent;
  /** Which form of the algorithm runs. @default repaired */
  readonly variant: Variant;
}

/** What a memory domain remembers between steps. It starts out zeroed. */
export interface State {
  /** The last raw predictions, oldest first. */
  window: List<CpuCount, typeof MAX_WINDOW>;
  /** The intensive runqueue list, in the order of promotion. */
  intensive: List<Cpu, typeof MAX_CPUS>;
}

/** Section 4.1: the kind of runqueue that a task belongs on. */
export enum Mark {
  Unmarked = "unmarked",
  Intensive = "intensive",
  NonIntensive = "non-intensive",
}

export interface Task {
  readonly runtimeNs: u53;
  /** Cache lines moved to or from memory. */
  readonly traffic: u53;
  /** The CPUs that it may run on; no words at all means any. */
  readonly allowed: CpuSet;
  readonly pid: u32;
  /** Where it was when the interval ended. */
  readonly cpu: Cpu;
  tracked: boolean;
  swapped: boolean;
  /** The paper's mem_int, in cache lines per millisecond on a CPU. */
  intensity: u32;
  mark: Mark;
}

export interface Runqueue {
  readonly tasks: Span<Task, typeof MAX_TASKS>;
  readonly cpu: Cpu;
  /** Who won its match in the tournament for promotion. */
  winner: Position;
  intensive: boolean;
  /** Its tracked tasks. */
  taskCount: TaskCount;
  /** The sum of their intensities, after the swaps made so far. */
  load: Load;
}

/** What was measured in one memory domain during one interval. */
export interface Interval {
  readonly durationNs: Int<1, typeof U53_MAX>;
  /** Cycles lost to a full memory request buffer. */
  readonly bufferFull: u53;
  readonly traffic: u53;
  readonly online: CpuSet;
  /** One for each online CPU, in ascending order. */
  readonly queues: Span<Runqueue, typeof MAX_CPUS>;
}

export enum Op {
  Promote = "promote",
  Demote = "demote",
  Swap = "swap",
}

export interface Action {
  readonly op: Op;
  /** The CPU that joins or leaves the list, or the intensive CPU of a swap. */
  readonly cpu: Cpu;
  /** In a swap, pid leaves the source and withPid takes its place. */
  readonly source: Cpu;
  readonly pid: u32;
  readonly withPid: u32;
}

/** Why a step ended. */
export enum Stop {
  Demoted = "demoted",
  NoContention = "no-contention",
  NoCandidate = "no-candidate",
  AlreadyGathered = "already-gathered",
  SourcePromoted = "source-promoted",
  SourceDrained = "source-drained",
  AtCap = "at-cap",
  OutOfRounds = "out-of-rounds",
}

/** The outcome of a step. The caller passes it in with no actions. */
export interface Decision {
  levelPpm: u32;
  /** Equation 4 for this interval alone. */
  raw: CpuCount;
  predicted: CpuCount;
  average: u32;
  /** The task that L9 chose, or 0 if the step ended before that. */
  topPid: u32;
  stop: Stop;
  actions: List<Action, typeof MAX_ACTIONS>;
}

/** One run of Algorithm 1. */
export interface Step {
  readonly params: Params;
  readonly state: State;
  readonly interval: Interval;
  readonly decision: Decision;
}
