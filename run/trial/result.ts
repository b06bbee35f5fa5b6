import { TICKS_A_SECOND } from "../../host/machine/stat.js";
import { sum } from "../../model/basics/statistics.js";
import type { KernelParams } from "../settings.js";
import { compareTimes, type Side, verdictOf } from "./analysis.js";
import { adviceForSteps } from "./checks.js";
import type { TrialResult } from "./file.js";
import type { Counts, Run } from "./measure.js";
import type { NamedTasks } from "./task-names.js";

/** In a shorter run, MLB spends over a tenth of the time waiting for its first step. */
const FEW_INTERVALS = 10;

export interface Round extends Readonly<Record<Side, Run>> {
  readonly first: Side;
}

/** What a trial ran on, and with. */
export interface Setting extends Pick<TrialResult, "machine" | "platform" | "model" | "via" | "traffic"> {
  readonly params: KernelParams;
  readonly seed: number;
}

type Times = Pick<Run, "wallSeconds" | "cpuSeconds">;

/** What this release writes. The counts are of the rounds, without the warm-up. */
export interface FullTrialResult extends TrialResult, Pick<Counts, "moves" | "lostSteps"> {
  readonly seed: number;
  readonly pairs: readonly ({ readonly first: Side } & Record<Side, Times> & Counts)[];
  /** What a reader must know to judge the figures. */
  readonly notes: readonly string[];
  /** Only with --task-names. */
  readonly tasks?: readonly NamedTasks[];
}

function countsOf(runs: readonly Run[]): Counts {
  const total = (name: keyof Counts): number => sum(runs.map((run) => run[name]));
  return {
    steps: total("steps"),
    swaps: total("swaps"),
    moves: total("moves"),
    vetoes: total("vetoes"),
    lostSteps: total("lostSteps"),
  };
}

function notesOn(
  rounds: readonly Round[],
  { params, machine, via, traffic }: Setting,
  onSeconds: number,
): string[] {
  const { steps, swaps, moves, vetoes, lostSteps } = countsOf(rounds.map(({ on }) => on));
  const intervals = (1000 * onSeconds) / Number(params.interval_ms);
  const stepless = rounds.filter(({ on }) => on.steps === 0).length;
  const guest = via && params.traffic_event === undefined ? "" : "a virtual PMU traps on every read, and ";
  return [
    via && `Traffic is ${traffic}. The times leave out mlb's start, and the CPU time its own work.`,
    swaps + moves + vetoes === 0 &&
      "MLB moved nothing and vetoed nothing, so a change in time is no effect of its policy.",
    intervals < FEW_INTERVALS &&
      `A run lasts only ${intervals.toFixed(1)} intervals, and MLB does nothing in the first; ${adviceForSteps(onSeconds)}.`,
    stepless > 0 && `MLB made no step in ${stepless} of its ${rounds.length} runs.`,
    lostSteps > 0 && `The record lost ${lostSteps} of the ${steps} steps, which were not held to the model.`,
    rounds.some(({ off, on }) => off.leftProcesses || on.leftProcesses) &&
      "The command left processes behind. They were ended, and their time is not counted.",
    machine.virtual && `This is a virtual machine: ${guest}the host decides which CPUs share a cache.`,
  ].filter((note) => typeof note === "string");
}

export function resultOf(rounds: readonly Round[], setting: Setting): FullTrialResult {
  const compare = (time: (run: Run) => number): TrialResult["wall"] =>
    compareTimes(rounds.map(({ off, on }) => ({ off: time(off), on: time(on) })));
  const timesOf = ({ wallSeconds, cpuSeconds }: Run): Times => ({ wallSeconds, cpuSeconds });
  const wall = compare((run) => run.wallSeconds);
  return {
    mlbTrial: 1,
    verdict: verdictOf(wall),
    rounds: rounds.length,
    confidence: 0.95,
    wall,
    // A command that mostly sleeps may read as 0, which has no logarithm.
    cpu: compare((run) => Math.max(run.cpuSeconds, 1 / TICKS_A_SECOND)),
    ...countsOf(rounds.map(({ on }) => on)),
    replay: setting.via ? "none" : "identical",
    ...setting,
    pairs: rounds.map(({ first, off, on }) => ({
      first,
      off: timesOf(off),
      on: timesOf(on),
      ...countsOf([on]),
    })),
    notes: notesOn(rounds, setting, wall.onSeconds),
  };
}
