import type { Int, s32, u32, u53 } from "../subset.js";

/** In cache lines a millisecond. It is 1 TB/s, and small enough to be squared. */
export const MAX_RATE = 16777216;
/** All of a task's or a CPU's time. */
export const WHOLE = 1024;
export const MAX_REST_MS = 600000;
export const MAX_STRIKES = 12;

export type Rate = Int<0, typeof MAX_RATE>;
/** A change of a rate. */
export type Shift = Int<-16777216, typeof MAX_RATE>;
export type Part = Int<0, typeof WHOLE>;
export type RestMs = Int<0, typeof MAX_REST_MS>;

export enum Mark {
  Unmarked = "unmarked",
  /** MLB gathered it on an intensive CPU. */
  Hungry = "hungry",
  /** MLB took it off an intensive CPU. */
  Quiet = "quiet",
  /** MLB moved it to a calmer cache, where it has a core to itself. */
  Parted = "parted",
  /** MLB brought its process under one cache, where it has a core to itself. */
  United = "united",
}

/** Which caches a task may use. */
export enum Range {
  /** It is new. */
  Unknown = "unknown",
  /** It is a whole process, so any. */
  Single = "single",
  /** It is a hungry thread whose process has had no trial, so the one that it is under. */
  Untried = "untried",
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

/** What is kept of a task from step to step. */
export interface TaskMemory {
  /** Its intensity, and the part of its time that it is awake, both smoothed. */
  intensity: Rate;
  awake: Part;
  /** It has run for long enough to have them. */
  isMeasured: boolean;
  /** Its last move, while it stays where that left it. */
  movedFor: Reason;
  movedFrom: Int<0, 8191>;
  movedTo: Int<0, 8191>;
  isPlaced: boolean;
  /** It was moved in the last step. */
  isUnchecked: boolean;
  /** How often the kernel has lately undone its move, and how long it is yet left alone for that. */
  strikes: Int<0, typeof MAX_STRIKES>;
  restMs: RestMs;
  range: Range;
  /** The llcId of its process's home. */
  home: Int<0, 8191>;
  /** The time until its process's next trial, and how long that wait is in all. */
  trialInMs: RestMs;
  trialGapMs: RestMs;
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
    /** The process that is on trial, or 0. */
    trialTgid: u32;
    trialMs: RestMs;
    /** Its threads have been given the other range. */
    isTrying: boolean;
    isUniting: boolean;
    /** The counts in this half of the trial, and the pace in the first: of its threads, and of the other hungry tasks. */
    ownTraffic: u53;
    ownRuntimeNs: u53;
    ownPace: Rate;
    othersTraffic: u53;
    othersRuntimeNs: u53;
    othersPace: Rate;
  }

  interface Task {
    readonly memory: TaskMemory;
    /** The position of its runqueue. */
    position: Position;
    /** Its weight, for the part of the time that it is awake. */
    load: u32;
    /** The part of the time that it can expect to run. */
    presence: Part;
    /** It is in the bundle that is being weighed. */
    isBundled: boolean;
  }

  interface Runqueue {
    position: Position;
    /** Its tracked tasks. */
    taskCount: TaskCount;
    /** The sum of their loads, after the moves made so far. */
    load: Load;
    /** The traffic that they can be expected to make, likewise. */
    rate: Rate;
    /** The lowest intensity among them. */
    quietest: Rate;
    /** The part of its time that it is in use, and the part of that for which no task is listed. */
    busy: Rate;
    taken: Part;
    /** By how much its counts exceed its tracked tasks'. They are negative if those brought theirs from elsewhere. */
    otherRate: Shift;
    otherTime: Int<-1024, typeof WHOLE>;
    /** The position of its core's first runqueue, which keeps the sums for them all. */
    core: Position;
    coreBusy: u32;
    coreRate: Rate;
    /** Likewise for its last-level cache. */
    cache: Position;
    cacheCpus: CpuCount;
    cacheRate: Rate;
    /** How well its cache would suit the process on trial. */
    appeal: s32;
  }

  interface Decision {
    /** The tasks that have been moved. */
    migrations: TaskCount;
    /** The tasks and CPUs that the searches have looked at. */
    searchCost: u32;
    /** The traffic of the calmest cache, and the traffic that no CPU's count explains. */
    calmestRate: Rate;
    strayRate: Rate;
  }
}
