// Which of a recording's tasks were busy, and when each came and went.
import { groupBy } from "../../model/basics/group-by.js";
import { sum } from "../../model/basics/statistics.js";
import type { Life } from "./life.js";
import type { Recording } from "./recording.js";
import { type Sleep, sleepOf } from "./sleep.js";

export interface BusyTask {
  readonly life: Life;
  readonly sleep: Sleep;
  readonly startNs: number;
  readonly endNs: number;
  /** Before the recording's end. */
  readonly exits: boolean;
  /** With what it ran in the intervals that do not list it. */
  readonly runtimeNs: number;
}

/** Of one CPU: what a task must want while it lives, and what the tasks of its name must take of the whole recording. */
export const BUSY = { duty: 0.05, namesakes: 0.005 };

/** It came and went at some time within a step, and the middle is taken. */
function spanOf(life: Life, recording: Recording): BusyTask {
  const {
    header: { source },
    steps,
    lengthNs,
  } = recording;
  const { first, last } = life;
  const sleep = sleepOf(life, recording);
  const isGone = (absentSteps: number, absentNs: number): boolean =>
    absentSteps > sleep.longestAbsence && absentNs > sleep.longestSleepNs;
  const exits = isGone(steps - 1 - last.index, lengthNs - last.startNs - last.durationNs);
  // perf's last interval of a task is the one in which it ended, as is one that lists it asleep. Any other is the one before.
  const tailNs = exits && source !== "perf" && !life.wasLastAsleep ? last.durationNs / 2 : 0;
  const lateNs = source === "perf" ? 0 : first.durationNs / 2;
  const startNs = isGone(first.index, first.startNs) ? first.startNs + lateNs : 0;
  const endNs = exits ? Math.min(last.startNs + last.durationNs + tailNs, lengthNs) : lengthNs;
  const runtimeNs =
    sleep.duty < 1 ? sleep.running * (endNs - startNs) : life.runtimeNs + sleep.running * tailNs;
  return { life, sleep, startNs, endNs, exits, runtimeNs };
}

/** One listing is too little to guess more from. */
function certainNs({ life, runtimeNs }: BusyTask): number {
  return life.listings === 1 ? life.runtimeNs : runtimeNs;
}

export function busyTasksOf(recording: Recording): BusyTask[] {
  const wanting = recording.lives
    .map((life) => spanOf(life, recording))
    .filter(({ sleep, runtimeNs }) => sleep.duty >= BUSY.duty && runtimeNs > 0);
  return [...groupBy(wanting, ({ life }) => life.comm).values()]
    .filter((namesakes) => sum(namesakes.map(certainNs)) >= BUSY.namesakes * recording.lengthNs)
    .flat();
}

/** From the first start to the last end. */
export function spanOfAll(
  tasks: readonly Pick<BusyTask, "startNs" | "endNs">[],
): Pick<BusyTask, "startNs" | "endNs"> {
  return {
    startNs: tasks.reduce((first, { startNs }) => Math.min(first, startNs), Infinity),
    endNs: tasks.reduce((last, { endNs }) => Math.max(last, endNs), 0),
  };
}
