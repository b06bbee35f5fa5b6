import type { Int, u32 } from "../subset.js";

/** Two tasks of every CPU. */
export const MAX_CANDIDATES = 16384;

/** A task that may move, as its runqueue's position times MAX_TASKS, plus its index there. */
export type Candidate = u32;
export type CandidateCount = Int<0, typeof MAX_CANDIDATES>;

export enum Mark {
  Unmarked = "unmarked",
  Hungry = "hungry",
  Quiet = "quiet",
  /** A hungry thread that has a core to itself, under another cache than some of its process. */
  Parted = "parted",
}

/** Where the other threads of a task's process are. */
export enum ThreadPlacement {
  Alone = "alone",
  Together = "together",
  Apart = "apart",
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
  /** It often sleeps, so its wake-ups place it. */
  Sleeps = "sleeps",
  /** It ran for less than minRuntimePercent of its share of a CPU. */
  RanTooLittle = "ran-too-little",
  /** It is not intensive, and was not needed as a partner. */
  Quiet = "quiet",
  /** Its node has too little traffic to judge by. */
  QuietNode = "quiet-node",
  /** Its affinity allows it no other CPU. */
  Pinned = "pinned",
  /** Among so many tasks, each CPU offers only its hungriest and its quietest. */
  NotOffered = "not-offered",
  /** It is a thread, and threads change caches only to relieve one that is above busyLlcTraffic. */
  Thread = "thread",
  /** A quieter task under a calmer cache is a thread that may not leave it. */
  PartnerIsThread = "partner-is-thread",
  /** A swap would have helped, but for its affinity or its partner's. */
  Affinity = "affinity",
  /** A swap would have helped, but the partner's CPU time differs by more than shareTolerancePercent. */
  UnlikeTime = "unlike-time",
  /** A calmer cache carries another weight for each CPU, so a task would get another share there. */
  UnevenCaches = "uneven-caches",
  /** The step used up its budget of migrations or of searching first. */
  OverBudget = "over-budget",
  /** Eq.4: The contention level shows no contention, so nothing is gathered. */
  Uncontended = "uncontended",
  /** No free task with the same share of a CPU is worth a swap, and a swap with any other could change CPU times. */
  NoLikePartner = "no-like-partner",
  /** No task that is free to move is enough quieter, and better placed, to be worth a swap. */
  NoBetterPlace = "no-better-place",
}

declare module "../policy.js" {
  interface Params {
    /** A task that ran for less of the interval, or under fair of its share, is left out. @default 5 */
    readonly minRuntimePercent: Percent;
    /** For fair: the most tasks that one step moves in a node. @default 1024 */
    readonly migrationBudget: TaskCount;
    /** For fair: how far the CPU times of two swapped tasks may differ, relative to the greater. @default 4 */
    readonly shareTolerancePercent: Percent;
    /** For fair: below this many cache lines a millisecond, a task is never intensive. @default 8000 */
    readonly minIntensity: u32;
    /** For fair: above this many cache lines a millisecond, a cache may part a process's threads. @default 250000 */
    readonly busyLlcTraffic: u32;
  }

  interface Task {
    /** The position of its runqueue. */
    home: Position;
    /** Its traffic, in cache lines per millisecond of the interval. */
    demand: u32;
    /** Two tasks of one class can trade places, and get the same share of a CPU as before. */
    shareClass: CandidateCount;
    /** Its cache and its share class, as one number to sort by. */
    group: u32;
    threadPlacement: ThreadPlacement;
  }

  interface Runqueue {
    /** Its tracked tasks. */
    taskCount: TaskCount;
    /** The sum of their intensities, after the swaps made so far. */
    load: Load;
    /** Its own position. */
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
    /** Runqueues of one class give a task the same share of as fast a CPU. */
    cpuClass: CpuCount;
    /** The position of its cache's first runqueue, which keeps the figures below for them all. */
    cache: Position;
    cacheCpus: CpuCount;
    cacheTasks: TaskCount;
    cacheWeight: Load;
    /** The demands of its tasks, after the moves made so far. */
    cacheDemand: Load;
    /** Where its tasks are, in the list that spreading searches. */
    firstCandidate: CandidateCount;
    candidateCount: CandidateCount;
    /** Unlike weights kept it from trading with a calmer cache. */
    isHeldBack: boolean;
  }

  interface Decision {
    /** The tasks that have been moved. */
    migrations: TaskCount;
    /** The tasks and caches that the searches have looked at. */
    searchCost: u32;
    shareClasses: CandidateCount;
  }
}
