import type { u32 } from "../subset.js";

export enum Variant {
  /** As close to the printed Algorithm 1 as can run. It can stall with too few intensive CPUs. */
  Listing = "listing",
  /** What the paper's text says that MLB does. */
  Repaired = "repaired",
}

/** Section 4.1: the kind of runqueue that a task belongs on. */
export enum Mark {
  Unmarked = "unmarked",
  Intensive = "intensive",
  NonIntensive = "non-intensive",
}

export enum Stop {
  /** L7: A demotion ends the step. */
  Demoted = "demoted",
  /** §3: Nothing migrates without contention. */
  NoContention = "no-contention",
  /** L9: No task on a non-intensive CPU can be moved. */
  NoCandidate = "no-candidate",
  /** L11: The top task does not outrank the lowest on the intensive CPUs. */
  AlreadyGathered = "already-gathered",
  /** L27: The source is itself intensive now. */
  SourcePromoted = "source-promoted",
  /** L20: The source has no movable intensive task left. */
  SourceDrained = "source-drained",
  /** L23: No partner was found, and the list may not outgrow the prediction. */
  AtCap = "at-cap",
  /** L19: One round was played for each task on the source. */
  OutOfRounds = "out-of-rounds",
}

export enum Reason {
  /** L4-6: The list is longer than the prediction, and this CPU is the least loaded. */
  ListTooLong = "list-too-long",
  /** L14-16: The list is empty, and this CPU is the most loaded. */
  ListEmpty = "list-empty",
  /** L23-25: No intensive CPU holds a partner, and this CPU is the most loaded. */
  NoPartner = "no-partner",
  /** L39: An intensive task belongs on an intensive CPU. */
  ToIntensiveCpu = "to-intensive-cpu",
  /** It was asleep at the step. */
  Asleep = "asleep",
  /** It ran for less than minRuntimePercent of the interval. */
  RanTooLittle = "ran-too-little",
  /** L21: It is not above the average intensity, and was not needed as a partner. */
  NotIntensive = "not-intensive",
  /** §4.1: It is on an intensive CPU already. */
  OnIntensiveCpu = "on-intensive-cpu",
  /** §5.1: It has its CPU to itself. */
  SoleOwner = "sole-owner",
  /** Its affinity allows it no other CPU. */
  Pinned = "pinned",
  /** A step empties one runqueue at most, and this one ended before the task had a partner. */
  NotReached = "not-reached",
}

declare module "../policy.js" {
  interface Params {
    /** How far the utilizations of two swapped tasks may differ (section 4.3). @default 25 */
    readonly utilTolerancePercent: Percent;
    /** A task that ran for less of the interval is left out. @default 5 */
    readonly minRuntimePercent: Percent;
    /** Which form of the algorithm runs. @default repaired */
    readonly variant: Variant;
  }

  interface Runqueue {
    /** Who won its match in the tournament for promotion. */
    winner: Position;
    /** Its tracked tasks. */
    taskCount: TaskCount;
    /** The sum of their intensities, after the swaps made so far. */
    load: Load;
  }

  interface Decision {
    /** The task that L9 chose, or 0 if the step ended before that. */
    topPid: u32;
  }
}
