// Which tasks share a CPU, and so never run at once.
import { groupBy } from "../../../basics/group-by.js";
import type { Runqueue } from "../../runqueue.js";
import type { Tenant } from "./company.js";
import { areEquivalent, kindOf, type TakenSeat, type Trade } from "./seat.js";

/** In tasks' worth of speed. */
const LEAST_GAIN = 1e-4;

/** Of tenants that these kinds of seat stand for, under a CPU's cache. Absent once the time for working it out is spent. */
export type Appraisal = (queue: Runqueue, kinds: string, tenants: () => Tenant[]) => number | undefined;

/**
 * Climbs by trades among the seats of one cache, of which one is on a CPU in `changed`. It takes from that set
 * the CPUs that it is done with.
 */
export function gather(
  seats: readonly TakenSeat[],
  changed: Set<Runqueue>,
  appraise: Appraisal,
  trade: Trade,
): void {
  const seatsOf = groupBy(
    seats.filter(({ share }) => share < 1),
    ({ queue }) => queue,
  );
  const kinds = new Map(seats.map((seat) => [seat, kindOf(seat)]));
  const kindsOn = (own: readonly TakenSeat[]): string =>
    own
      .map((seat) => kinds.get(seat))
      .sort()
      .join(" ");
  const companies = new Map([...seatsOf].map(([queue, own]) => [queue, kindsOn(own)]));

  /** Of a seat's CPU, were `comer`'s task in that seat. */
  const worthWith = (seat: TakenSeat, comer: TakenSeat): number | undefined => {
    const own = (seatsOf.get(seat.queue) ?? []).map((each) => (each === seat ? comer : each));
    return appraise(seat.queue, kindsOn(own), () => own.map(({ task, share }) => [task, share]));
  };
  const gainOf = (one: TakenSeat, other: TakenSeat): number =>
    (worthWith(one, other) ?? Number.NaN) +
    (worthWith(other, one) ?? Number.NaN) -
    (worthWith(one, one) ?? Number.NaN) -
    (worthWith(other, other) ?? Number.NaN);
  /** Seats of one kind in like company would trade alike. */
  const samples = (queues: Iterable<Runqueue>): TakenSeat[] => {
    const unlike = new Map([...queues].map((queue) => [companies.get(queue), seatsOf.get(queue) ?? []]));
    return [...unlike.values()].flatMap((own) => [
      ...new Map(own.map((seat) => [kinds.get(seat), seat])).values(),
    ]);
  };

  const mine = (queue: Runqueue): boolean => seatsOf.has(queue);
  for (let queue = [...changed].find(mine); queue !== undefined; queue = [...changed].find(mine)) {
    const others = samples([...seatsOf.keys()].filter((each) => each !== queue));
    let best: { readonly gain: number; readonly pair?: [TakenSeat, TakenSeat] } = { gain: LEAST_GAIN };
    for (const one of samples([queue])) {
      for (const other of others) {
        if (kinds.get(one) === kinds.get(other) || !areEquivalent(one, other)) continue;
        const gain = gainOf(one, other);
        if (Number.isNaN(gain)) return;
        if (gain > best.gain) best = { gain, pair: [one, other] };
      }
    }
    changed.delete(queue);
    if (best.pair === undefined) continue;
    trade(...best.pair);
    for (const seat of best.pair) {
      kinds.set(seat, kindOf(seat));
      companies.set(seat.queue, kindsOn(seatsOf.get(seat.queue) ?? []));
      changed.add(seat.queue);
    }
  }
}
