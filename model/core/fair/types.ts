import type { Int, List, s32, u32, u53 } from "../subset.js";

/** In cache lines a millisecond. It is 1 TB/s, and small enough to be squared. */
export const MAX_RATE = 16777216;
export const MAX_STAKE = 4194304;
/** All of a task's or a CPU's time. */
export const WHOLE = 1024;
/** No wait is longer than ten minutes. */
export const MAX_WAIT_MS = 600000;
export const MAX_STRIKES = 12;
/** The levels of intensity that the ledger tells apart. */
export const LEVELS = 8;

export type Rate = Int<0, typeof MAX_RATE>;
/** A change of a rate, or of a stake. */
export type Shift = Int<-16777216, typeof MAX_RATE>;
export type Stake = Int<0, typeof MAX_STAKE>;
export type Part = Int<0, typeof WHOLE>;
export type WaitMs = Int<0, typeof MAX_WAIT_MS>;
type CpuNumber = Int<0, 8191>;
export type Level = Int<0, 7>;

export enum Mark {
  Unmarked = "unmarked",
  /** MLB gathered it on an intensive CPU. */
  Hungry = "hungry",
  /** MLB took it off an intensive CPU. */
  Quiet = "quiet",
  /** MLB moved it to a calmer cache, where it has a core to itself. */
  Parted = "parted",
  /** MLB brought a process under one cache, and this task is one of its threads or would crowd them. */
  United = "united",
}

/** Which caches a task may use. */
export enum Range {
  /** It is new. */
  Unknown = "unknown",
  /** It is a whole process, so any. */
  Single = "single",
  /** It is a thread that should stay under the one where it is. */
  Here = "here",
  /** It is a thread, and any will do. */
  Anywhere = "anywhere",
  /** It is a thread, and belongs under its process's home. */
  Home = "home",
}

export enum Stop {
  /** Eq.4: The contention level shows no contention, so nothing is gathered. */
  NoContention = "no-contention",
  /** There is too little traffic to judge by. */
  TooLittleTraffic = "too-little-traffic",
  /** Of the moves that its rules allow, it found none worth making. */
  NothingToGain = "nothing-to-gain",
  /** Its rules allow no more that is worth making in this step. */
  Planned = "planned",
  /** The step has used up its budget of migrations or of searching. */
  OutOfBudget = "out-of-budget",
}

export enum Reason {
  /** The first task's cache is the busier. */
  Spread = "spread",
  /** Hungry tasks should take turns on a CPU. */
  Gather = "gather",
  /** Hungry tasks should not share a core. */
  Cores = "cores",
  /** The threads of the first task's process should share a cache. */
  Unite = "unite",
  /** Earlier swaps have been costing tasks like the first some CPU time. */
  Repay = "repay",
  /** It ran for less than minRuntimePercent of its share of a CPU. */
  RanTooLittle = "ran-too-little",
  /** It is not intensive, and was not needed as a partner. */
  Quiet = "quiet",
  /** Its node has too little traffic to judge by. */
  QuietNode = "quiet-node",
  /** Its affinity allows it no other CPU. */
  Pinned = "pinned",
  /** The kernel kept undoing its moves, so it is left alone for a while. */
  Undone = "undone",
  /** It is a thread, and no trial has shown that its process is faster apart. */
  Thread = "thread",
  /** A swap would have helped, but the partner is a thread that may not leave its cache. */
  PartnerIsThread = "partner-is-thread",
  /** A move would have helped, but for its affinity or its partner's. */
  Affinity = "affinity",
  /** A swap would have helped, but would change some task's CPU time by more than shareTolerancePercent. */
  UnlikeTime = "unlike-time",
  /** The step used up its budget of migrations or of searching first. */
  OverBudget = "over-budget",
  /** Eq.4: The contention level shows no contention, so nothing is gathered. */
  Uncontended = "uncontended",
  /** No task that is free to move is enough quieter, and better placed, to be worth a swap. */
  NoBetterPlace = "no-better-place",
}

export interface Account {
  /** In milliseconds of a CPU, times WHOLE. */
  owed: s32;
  /** As of the last step: the part of a CPU by which that grows, and the tasks of its level. */
  flow: s32;
  tasks: s32;
}

/** What is kept of a task from step to step. */
export interface TaskMemory {
  /** Its intensity, and the part of its time that it is awake, both smoothed. */
  intensity: Rate;
  awake: Part;
  /** It has run for long enough to have them. */
  isMeasured: boolean;

  /** Why it last moved, for as long as it stays where that left it. */
  movedFor: Reason;
  isPlaced: boolean;
  origin: CpuNumber;
  destination: CpuNumber;
  /** For how much longer a return to its origin counts as a strike. */
  watchMs: WaitMs;
  /** The moves in a row that the kernel has undone, and how long it is yet left alone for that. */
  strikes: Int<0, typeof MAX_STRIKES>;
  restMs: WaitMs;

  /** Its level of intensity, and that of the task that would have its seat but for MLB. */
  level: Level;
  seatOwner: Level;

  range: Range;
  /** The llcId of its process's home. */
  home: CpuNumber;
  /** The time until its process's next trial, and how long that wait is in all. */
  trialInMs: WaitMs;
  trialGapMs: WaitMs;
}

declare module "../policy.js" {
  interface Params {
    /** A task that ran for less of the interval, or under fair of its share, is left out. @default 5 */
    readonly minRuntimePercent: Percent;
    /** For fair: the most tasks that one step moves in a node. @default 1024 */
    readonly migrationBudget: TaskCount;
    /** For fair: how far a swap may change a task's share of a CPU, relative to the greater. @default 4 */
    readonly shareTolerancePercent: Percent;
    /** For fair: below this many cache lines a millisecond, a task is never intensive. @default 8000 */
    readonly minIntensity: u32;
    /** For fair: below this many cache lines a millisecond, a cache never tries parting hungry threads. @default 250000 */
    readonly busyLlcTraffic: u32;
  }

  interface State {
    /** The position of the runqueue at which the last search ran out of budget. */
    resumeAt: Position;
    /** One for each level. */
    accounts: List<Account, typeof LEVELS>;

    /** The process that is on trial, or 0, and whether it tries one cache or many. */
    trialTgid: u32;
    trialUnites: boolean;
    /** It is in its second half, where the threads have their new range. */
    isTrying: boolean;
    trialMs: WaitMs;
    /** The counts in this half, and the pace in the first: of its threads, and of the other hungry tasks. */
    ownTraffic: u53;
    ownRuntimeNs: u53;
    ownPace: Rate;
    othersTraffic: u53;
    othersRuntimeNs: u53;
    othersPace: Rate;
  }

  interface Task {
    readonly memory: TaskMemory;
    /** The position of its runqueue, after the moves made so far. */
    position: Position;
    /** Its weight, for the part of the time that it is awake. */
    load: u32;
    /** The part of the time that it can expect to run, and the traffic that it then makes. */
    presence: Part;
    rate: Rate;
    /** How much it has to lose by a busy link: its load, if it is hungry enough to be waiting for memory. */
    stake: Stake;
    /** Its affinity allows it no other CPU. */
    isPinned: boolean;
    /** It is tracked, not pinned, not resting and not yet moved. */
    isAvailable: boolean;
    /** The last goal for which a better place was sought. */
    triedFor: Reason;
    /** It is in the bundle that is being weighed. */
    isBundled: boolean;
  }

  // The figures of a runqueue are for its tracked tasks, after the moves made so far.
  interface Runqueue {
    position: Position;
    /** Its tracked tasks. */
    taskCount: TaskCount;
    /** The sum of their loads. */
    load: Load;
    /** Its traffic, and the part of its time that it is in use. These two include all else that runs there. */
    rate: Rate;
    busy: Rate;
    /** By how much its counts exceed its tasks'. */
    otherRate: Shift;
    otherTime: Int<-1024, typeof WHOLE>;

    /** The position of its core's first runqueue, which keeps the sums for them all. */
    core: Position;
    coreBusy: Rate;
    coreRate: Rate;
    /** Likewise for its last-level cache. */
    cache: Position;
    cacheRate: Rate;
    cacheStake: Stake;
    /** The time that its CPUs have left once each free task has all that it wants. */
    cacheRoom: Shift;
    /** It is the home of some process. */
    isHome: boolean;
    /** How well it would suit the process on trial. */
    appeal: Shift;
  }

  interface Decision {
    /** The tasks that have been moved. */
    migrations: TaskCount;
    /** The tasks and CPUs that the present search has looked at, and whether any search was cut short. */
    searchCost: u32;
    isCutShort: boolean;
    /** The position of the cache with the least traffic, and the traffic that no CPU's count explains. */
    calmest: Position;
    strayRate: Rate;
  }
}
