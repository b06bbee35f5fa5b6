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
  SeatCount,
  TaskCount,
  Weight,
} from "./limits.js";
import type { Int, List, Span, U32_MAX, U53_MAX, u32, u53 } from "./subset.js";

export enum Variant {
  /** As close to the printed Algorithm 1 as can run. It can stall with too few intensive CPUs. */
  Listing = "listing",
  /** What the paper's text says that MLB does. */
  Repaired = "repaired",
  /** Spreads over caches and cores, then gathers, and leaves every task its share of the CPUs. */
  Fair = "fair",
}

/** Each is a file in sysfs, and its comment describes it there. */
export interface Params {
  /** In millionths: a of Equation 4, where n intensive tasks give the level a * n^2 + b. */
  readonly inclinationPpm: Int<1, typeof U32_MAX>;
  /** In millionths: b of Equation 4, the level without contention. The greatest value means that it is not known. */
  readonly baselinePpm: u32;
  /** How many predictions are averaged (section 5.1). @default 20 */
  readonly window: Int<1, typeof MAX_WINDOW>;
  /** How far the utilizations of two swapped tasks may differ (section 4.3). @default 25 */
  readonly utilTolerancePercent: Percent;
  /** A task that ran for less of the interval is left out. @default 5 */
  readonly minRuntimePercent: Percent;
  /** Which form of the algorithm runs. @default fair */
  readonly variant: Variant;
  /** For fair: the most tasks that one step moves in a node. @default 1024 */
  readonly migrationBudget: TaskCount;
  /** For fair: how far the CPU times of two swapped tasks may differ, relative to the greater. @default 4 */
  readonly shareTolerancePercent: Percent;
  /** For fair: below this many cache lines a millisecond, a task is never intensive. @default 8000 */
  readonly minIntensity: u32;
  /** For fair: above this many cache lines a millisecond, a cache may part a process's threads. @default 250000 */
  readonly busyLlcTraffic: u32;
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
  /** The same two for fair, whose veto is gentler. */
  Hungry = "hungry",
  Quiet = "quiet",
  /** A hungry thread that has a core to itself, under another cache than some of its process. */
  Parted = "parted",
}

/** Where the other threads of a task's process are. */
export enum Kin {
  None = "none",
  Together = "together",
  Apart = "apart",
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
  readonly weight: Weight;
  readonly tgid: u32;
  readonly runnablePercent: Percent;
  tracked: boolean;
  swapped: boolean;
  /** The paper's mem_int, in cache lines per millisecond on a CPU. */
  intensity: u32;
  mark: Mark;
  /** The rest is for fair. The position of its runqueue. */
  home: Position;
  /** Its traffic, in cache lines per millisecond of the interval. */
  demand: u32;
  /** Two tasks of one kind can trade places, and get the same share of a CPU as before. */
  kind: SeatCount;
  /** Its cache and its kind, as one number to sort by. */
  group: u32;
  kin: Kin;
}

export interface Runqueue {
  readonly tasks: Span<Task, typeof MAX_TASKS>;
  readonly cpu: Cpu;
  readonly llcId: Cpu;
  readonly coreId: Cpu;
  readonly capacity: Int<1, 1024>;
  /** Who won its match in the tournament for promotion. */
  winner: Position;
  intensive: boolean;
  /** Its tracked tasks. */
  taskCount: TaskCount;
  /** The sum of their intensities, after the swaps made so far. */
  load: Load;
  /** The rest is for fair. Its own position. */
  position: Position;
  /** The sum of its tracked tasks' weights. */
  weight: Load;
  /** The sum of all its tasks' demands, as the interval ended. */
  demand: Load;
  /** Where in its tasks the hungriest and the quietest tracked ones are. */
  hungriest: TaskCount;
  quietest: TaskCount;
  /** It has a tracked task, or one that ran for over minRuntimePercent of the interval. */
  isBusy: boolean;
  /** The busy CPUs of its core. */
  busyThreads: CpuCount;
  /** It has the highest load in its core. */
  leadsCore: boolean;
  /** Runqueues of one pool give a task the same share of as fast a CPU. */
  pool: CpuCount;
  /** The position of its cache's first runqueue, which keeps the figures below for them all. */
  cache: Position;
  cacheCpus: CpuCount;
  cacheTasks: TaskCount;
  cacheWeight: Load;
  /** The demands of its tasks, after the moves made so far. */
  cacheDemand: Load;
  /** Where its tasks are, in the list that spreading searches. */
  firstSeat: SeatCount;
  seatCount: SeatCount;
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
  Move = "move",
}

export interface Action {
  readonly op: Op;
  /** The CPU that joins or leaves the list, or that pid goes to. */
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
  TooLittleTraffic = "too-little-traffic",
  NothingToGain = "nothing-to-gain",
  Planned = "planned",
  OutOfBudget = "out-of-budget",
}

/** The outcome of a step. The caller passes it in with no actions. */
export interface Decision {
  levelPpm: u32;
  /** Equation 4 for this interval alone. */
  raw: CpuCount;
  predicted: CpuCount;
  /** A task above it is intensive: the mean, or fair's own threshold. */
  average: u32;
  /** The task that L9 chose, or 0 if the step ended before that. */
  topPid: u32;
  /** The tasks that fair has moved. */
  migrations: TaskCount;
  /** The tasks and caches that its searches have looked at. */
  looks: u32;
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
