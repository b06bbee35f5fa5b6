// The machines and tasks of a run on caches and cores.
import { mulDiv } from "../../../model/core/subset.js";
import type { QueueInputs, TaskInputs } from "../../../model/records/types.js";
import { FULL_CAPACITY, MAX_PID, NICE_0_WEIGHT, TASK_INPUTS } from "../../../model/schema/catalogue.js";
import type { Draw } from "./behaviour.js";
import type { Dice } from "./dice.js";
import { constantsIn, type Edges } from "./edges.js";
import { inputStyle } from "./inputs.js";
import { clamp } from "./numbers.js";
import type { TopologyPlan } from "./topology-plan.js";

/** A constant of this size or more may be a time in nanoseconds. */
const LEAST_TIME_NS = 100_000;

/** For each of the places, in which caches and cores are consecutive. */
export function drawTopology(dice: Dice, plan: TopologyPlan, places: readonly number[]): QueueInputs[] {
  const littleShare = plan.staged ? 0 : dice.pick([0, 0, 0, 0, 0.3]);
  const little = dice.pick([FULL_CAPACITY - 1, FULL_CAPACITY - 256, 1]);
  return places.map((_, place) => ({
    llcId: places[place - (place % plan.cpusPerCache)],
    coreId: places[place - (place % plan.cpusPerCore)],
    capacity: dice.chance(littleShare) ? little : FULL_CAPACITY,
  }));
}

function weightStyle(dice: Dice, { staged }: TopologyPlan, edges: Edges): Draw {
  if (staged) {
    const [least, most] = staged.weights;
    return () => Math.round(least * (most / least) ** (dice.below(1001) / 1000));
  }
  // A model may call weights alike that differ by some part of them.
  const parts = dice.pick([NICE_0_WEIGHT, ...constantsIn(edges.schema, 2, NICE_0_WEIGHT)]);
  const usual = dice.pick([NICE_0_WEIGHT, NICE_0_WEIGHT, 1, parts - 1, parts, 2 * parts, 2 ** 16, 250_000]);
  const grain = Math.floor(dice.chance(0.85) ? usual / parts : (usual * edges.percent(dice)) / 100);
  const styles: readonly Draw[] = [
    () => usual + dice.pick([0, 0, grain, grain + 1]),
    () => usual + dice.below(2 * grain + 2),
    () => usual * dice.between(1, 2),
  ];
  const style = dice.chance(0.5) ? () => usual : dice.pick(styles);
  return () => Math.min(style(), TASK_INPUTS.weight.max);
}

/** A process's threads are under one cache, or anywhere. */
export function topologyInputStyle(
  dice: Dice,
  plan: TopologyPlan,
  edges: Edges,
): (place: number) => TaskInputs {
  const weight = weightStyle(dice, plan, edges);
  const nice =
    !plan.staged && edges.schema.inputs.task.includes("nice")
      ? inputStyle(dice, TASK_INPUTS.nice, edges)
      : undefined;
  const unsteadyShare = plan.staged ? 0 : dice.pick([0, 0, 0, 0.2]);
  const threadShare = plan.staged ? 0 : dice.pick([0, 0, 0.5, 0.9]);
  const strayShare = dice.pick([0, 0.1, 1]);
  const stride = dice.pick([1, 1, 2 ** 16, 2 ** 26]);
  const processOf = (place: number): number =>
    dice.chance(strayShare) ? dice.below(3) : Math.floor(place / plan.cpusPerCache);
  let unsteady = plan.staged?.unsteady ?? 0;
  const runnable = (): number => (dice.chance(unsteadyShare) ? (edges.near(dice, 0, 100) ?? 0) : 100);
  return (place) => {
    const percent = unsteady-- > 0 ? 0 : runnable();
    const tgid = dice.chance(threadShare) ? (stride * processOf(place)) % MAX_PID : undefined;
    return {
      nice: nice?.(),
      weight: (place === 0 && plan.staged?.pileWeight) || weight(),
      runnablePercent: percent,
      awakePercent: percent,
      tgid: plan.staged?.processes ? place % plan.staged.processes : tgid,
    };
  };
}

/** Mostly the whole interval, so that a task's demand is its intensity. */
export function topologyRuntimeStyle(dice: Dice, plan: TopologyPlan, edges: Edges, durationNs: number): Draw {
  if (plan.staged) return () => plan.staged?.runtimeNs ?? durationNs;
  const usual = dice.chance(0.75) ? durationNs : Math.ceil(durationNs / dice.between(2, 3));
  const times = constantsIn(edges.schema, LEAST_TIME_NS, usual);
  const leastNs = dice.pick([0, ...times, ...times]);
  const tolerance = (): number => Math.max(mulDiv(usual, edges.percent(dice), 100), leastNs);
  const leastOfCpu = (): number => mulDiv(durationNs, edges.percent(dice), 100);
  const oddities: readonly Draw[] = [
    () => usual - tolerance() - dice.below(2),
    () => usual - tolerance() - dice.below(2),
    () => Math.floor(leastOfCpu() / Math.ceil(plan.tasks / plan.busyCpus)) + dice.below(2),
    () => dice.pick([1, Math.floor(usual / 2), usual + 2 ** 32]),
  ];
  const oddity = dice.pick(oddities);
  const oddShare = dice.pick([0, 0, 0.15, 0.5]);
  return () => (dice.chance(oddShare) ? Math.max(0, oddity()) : usual);
}

/** Some runs keep the hungry tasks under the first cache. */
export function topologyIntensityStyle(dice: Dice, plan: TopologyPlan): (place: number) => number {
  const { unit, levels, staged, cpusPerCache } = plan;
  const least = staged?.leastLevel ?? 0;
  const any = (): number => dice.between(least, levels);
  const lopsided = (place: number): number =>
    place < cpusPerCache ? Math.max(any(), any()) : Math.min(any(), any());
  const styles: readonly ((place: number) => number)[] = [
    any,
    any,
    () => (dice.chance(0.5) ? levels - dice.below(3) : dice.below(3)),
    lopsided,
    () => clamp(any() + any(), 0, levels),
  ];
  const stagedStyle = staged?.isLopsided ? lopsided : any;
  const style = staged ? stagedStyle : dice.pick(styles);
  return (place) => unit * style(place);
}
