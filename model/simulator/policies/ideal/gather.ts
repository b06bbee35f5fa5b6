// Which tasks share a CPU, and so never run at once.
import { groupBy } from "../../../basics/group-by.js";
import { sum } from "../../../basics/statistics.js";
import { MILLION } from "../../../core/limits.js";
import { STREAM_MBPS } from "../../constants.js";
import type { Machine } from "../../machines.js";
import type { Program } from "../../programs.js";
import type { Runqueue } from "../../runqueue.js";
import { areEquivalent, type TakenSeat, type Trade } from "./seat.js";

/** In CPUs' worth of speed. */
const LEAST_GAIN = 1e-6;

/** The speed lost to traffic, to the second order about its mean. */
export interface Stakes {
  exposureOf(program: Program): number;
  /** By a task, for each unit of its exposure. */
  readonly perMBps: number;
  /** By all tasks together, to the variance of the traffic. */
  readonly perSquareMBps: number;
}

/** Under Equation 3, for the seats of one node. A task with no sensitivity still meets the limit on bandwidth. */
export function paperStakes({ inclinationPpm }: Machine, seats: readonly TakenSeat[]): Stakes {
  const inclination = inclinationPpm / MILLION / STREAM_MBPS ** 2;
  const traffic = sum(seats.map(({ share, task }) => share * task.program.bandwidthMBps));
  const exposure = sum(seats.map(({ share, task }) => share * Math.max(task.program.sensitivity, 0.001)));
  return {
    exposureOf: ({ sensitivity }) => sensitivity,
    perMBps: 2 * inclination * traffic,
    perSquareMBps: inclination * exposure,
  };
}

/** A CPU's means over time: of its traffic, and of what a unit of traffic beside its tasks costs. */
interface Means {
  traffic: number;
  cost: number;
}

/**
 * The loss is the sum over CPUs of the covariance of those two, plus what no trade changes. So this climbs to
 * the greatest sum of their products, by trades that involve a CPU in `changed`, which it empties.
 */
export function gather(
  seats: readonly TakenSeat[],
  changed: Set<Runqueue>,
  stakes: Stakes,
  trade: Trade,
): void {
  const trafficOf = ({ share, task }: TakenSeat): number => share * task.program.bandwidthMBps;
  const costOf = (seat: TakenSeat): number =>
    seat.share * stakes.perMBps * stakes.exposureOf(seat.task.program) +
    stakes.perSquareMBps * trafficOf(seat);
  const shared = seats.filter(({ share }) => share < 1);
  const seatsOf = groupBy(shared, ({ queue }) => queue);
  const means = new Map<Runqueue, Means>();
  const weigh = (queue: Runqueue): void => {
    const own = seatsOf.get(queue) ?? [];
    means.set(queue, { traffic: sum(own.map(trafficOf)), cost: sum(own.map(costOf)) });
  };
  const gainOf = (one: TakenSeat, other: TakenSeat): number => {
    const [here, there] = [means.get(one.queue) as Means, means.get(other.queue) as Means];
    const [traffic, cost] = [trafficOf(other) - trafficOf(one), costOf(other) - costOf(one)];
    return traffic * (here.cost - there.cost) + cost * (here.traffic - there.traffic) + 2 * traffic * cost;
  };

  for (const queue of seatsOf.keys()) weigh(queue);
  // A set's iterator goes on to what is added meanwhile.
  for (const queue of changed) {
    changed.delete(queue);
    let best: { readonly gain: number; readonly pair?: [TakenSeat, TakenSeat] } = { gain: LEAST_GAIN };
    for (const one of seatsOf.get(queue) ?? []) {
      for (const other of shared) {
        const gain = areEquivalent(one, other) ? gainOf(one, other) : 0;
        if (gain > best.gain) best = { gain, pair: [one, other] };
      }
    }
    if (best.pair === undefined) continue;
    trade(...best.pair);
    for (const seat of best.pair) {
      weigh(seat.queue);
      changed.add(seat.queue);
    }
  }
}
