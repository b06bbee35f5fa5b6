import type { TraceHeader } from "../../formats/trace/header.js";
import type { MeasuredTask } from "../../model/balancer/outcome.js";
import type { Core } from "../../model/balancer/shipped-core.js";
import type { Settings } from "../../model/records/params.js";
import type { DomainState, Params } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import type { Step } from "../report/column.js";

/** One domain's interval and the model's step on it. */
export interface Moment extends Step {
  /** The position that it leads to, from 1. */
  readonly position: number;
  /** False where another policy ran, and the model only looked on. */
  readonly acted: boolean;
  /** What a trace must say before it. */
  readonly header?: TraceHeader;
}

export interface TaskView extends Pick<MeasuredTask, "pid"> {
  readonly name: string;
  /** In the last interval; null if it was not tracked then. */
  readonly intensity: number | null;
  readonly asleep: boolean;
}

export interface CpuView {
  readonly cpu: number;
  readonly domain: number;
  /** The id of its last-level cache. */
  readonly llc: number;
  readonly intensive: boolean;
  readonly tasks: readonly TaskView[];
}

/** A simulation or a trace, with a position in it. A call that throws leaves it as it was. */
export interface Timeline {
  readonly title: string;
  /** Steps taken. */
  readonly position: number;
  /** The last position that there is. */
  readonly end: number;
  readonly params: Params;
  readonly schema: Schema;
  /** All that is known: a simulation up to the position, or a whole trace. */
  moments(): readonly Moment[];
  /** The runqueues at the position, after its actions. */
  cpus(): CpuView[];
  /** What the model keeps for the next step. */
  states(): DomainState[];
  seek(position: number): void;
  setParams(params: Settings): void;
  /** Works everything out again with another model. */
  useCore(core: Core): void;
}

export function currentMoments(timeline: Timeline): Moment[] {
  return timeline.moments().filter(({ position }) => position === timeline.position);
}

/** The positions at which two versions of a timeline decide differently. `after` may have more steps. */
export function changedPositions(before: readonly Moment[], after: readonly Moment[]): number[] {
  const decided = ({ outcome: { decision } }: Moment): string => JSON.stringify(decision);
  return after
    .filter((moment, at) => at >= before.length || decided(moment) !== decided(before[at]))
    .map(({ position }) => position);
}
