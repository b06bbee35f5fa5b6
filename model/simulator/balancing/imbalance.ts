// Whether a CPU should pull, from which group, and how much: what find_busiest_group() decides in Linux 6.1.
import { sum } from "../../basics/statistics.js";
import type { Random } from "../random.js";
import type { Runqueue } from "../runqueue.js";
import { Fullness, Group } from "./group.js";
import { firstOf, type Level } from "./levels.js";

/** Two tasks that talk to each other are better off in one node. */
const TOLERATED_BETWEEN_NODES = 2;

export interface Imbalance {
  readonly busiest: Group;
  /** `waiting` counts tasks too, but never takes one that has a CPU to itself. */
  readonly unit: "load" | "tasks" | "waiting";
  readonly amount: number;
}

/** With room here, the numbers of tasks are evened out. */
function byCount(level: Level, local: Group, busiest: Group, isIdle: boolean): Imbalance | undefined {
  const surplus = busiest.tasks - local.tasks;
  if (busiest.fullness !== Fullness.HasSpare && !level.sharesCache && busiest.tasks > busiest.cpus)
    return { busiest, unit: "waiting", amount: Math.max(local.idleCpus, Number(isIdle)) };
  if (local.tasks < level.nearlyIdle && surplus <= TOLERATED_BETWEEN_NODES) return undefined;
  return { busiest, unit: "tasks", amount: Math.floor(surplus / 2) };
}

/** With none, the load is: as much as takes neither group past the mean. */
function byLoad(level: Level, local: Group, busiest: Group, meanLoad: number): Imbalance | undefined {
  const isClose = local.fullness === Fullness.Overloaded && busiest.load <= level.imbalanceRatio * local.load;
  if (busiest.fullness !== Fullness.Overloaded || isClose) return undefined;
  return { busiest, unit: "load", amount: Math.min(busiest.load - meanLoad, meanLoad - local.load) };
}

/** A shortcut: an idle CPU looks at its sibling on nearly every tick. */
function isAnyWaiting(queues: readonly Runqueue[], first: number, span: number): boolean {
  for (let cpu = first; cpu < first + span; cpu++) if (queues[cpu].runnable.length > 1) return true;
  return false;
}

export function findImbalance(
  queues: readonly Runqueue[],
  level: Level,
  puller: Runqueue,
  random: Random,
  passedOver?: ReadonlySet<Runqueue>,
  wasVetoed = false,
): Imbalance | undefined {
  const { span, groupSize, imbalanceRatio } = level;
  const first = firstOf(puller.cpu, span);
  if (groupSize === 1 && !isAnyWaiting(queues, first, span)) return undefined;
  const local = new Group(queues, firstOf(puller.cpu, groupSize), groupSize, imbalanceRatio, passedOver);
  let busiest: Group | undefined;
  // After a veto, the patch keeps the load of the CPUs that are passed over in the mean.
  let totalLoad = local.load + (wasVetoed ? sum([...(passedOver ?? [])].map(({ load }) => load)) : 0);
  let ties = 0;
  for (let start = first; start < first + span; start += groupSize) {
    if (start === local.first) continue;
    const group = new Group(queues, start, groupSize, imbalanceRatio, passedOver);
    totalLoad += group.load;
    if (group.tasks === 0 || busiest?.isBusierThan(group)) continue;
    if (busiest === undefined || group.isBusierThan(busiest)) ties = 0;
    if (random.winsTie(++ties)) busiest = group;
  }
  if (busiest === undefined || local.fullness > busiest.fullness) return undefined;
  const imbalance =
    local.fullness === Fullness.HasSpare
      ? byCount(level, local, busiest, puller.runnable.length === 0)
      : byLoad(level, local, busiest, totalLoad / (span / groupSize));
  return imbalance !== undefined && imbalance.amount > 0 ? imbalance : undefined;
}
