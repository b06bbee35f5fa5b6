// Finds the counters and lists that a long run keeps growing, and takes them to the ends of their types.
// A state drawn from the types alone would be one that no run can reach, and would fail sound models.
import type { Fields } from "../../../model/basics/value-checks.js";
import type { Field, ValueType } from "../../../model/schema/schema.js";

/** An integer, or the length of a list, somewhere in what a domain keeps. */
export interface Gauge {
  /** The same from one step to the next. */
  readonly path: string;
  readonly min: number;
  readonly max: number;
  read(): number;
  write(value: number): void;
}

/** So that the copies of a list's items stay few. */
const LONGEST_LIST = 2 ** 20;
/** Only the first items of a list are followed. */
const FOLLOWED_ITEMS = 64;
/** A running maximum rises two or three times among 16 samples, so a trend must move more often. */
const LEAST_MOVES = 6;
/** A leap lands about this many steps before the end. */
const RUN_UP = 3;

function lengthGauge(path: string, items: () => unknown[], max: number): Gauge {
  const write = (length: number): void => {
    const list = items();
    for (let from = 0; list.length > 0 && list.length < length; from++)
      list.push(structuredClone(list[from]));
    list.length = Math.min(list.length, length);
  };
  return {
    path: `${path}.length`,
    min: 0,
    max: Math.min(max, LONGEST_LIST),
    read: () => items().length,
    write,
  };
}

function gaugesAt(path: string, owner: object, key: string | number, type: ValueType): Gauge[] {
  const read = (): unknown => (owner as Fields)[key];
  if (type.kind === "integer")
    return [
      {
        path,
        min: type.min,
        max: type.max,
        read: read as () => number,
        write: (value) => Reflect.set(owner, key, value),
      },
    ];
  if (type.kind === "struct") return gaugesOf(path, read() as object, type.fields);
  if (type.kind !== "list") return [];
  const items = read() as unknown[];
  const followed = items
    .slice(0, FOLLOWED_ITEMS)
    .flatMap((_, index) => gaugesAt(`${path}[${index}]`, items, index, type.item));
  return [lengthGauge(path, read as () => unknown[], type.max), ...followed];
}

export function gaugesOf(path: string, struct: object, fields: readonly Field[]): Gauge[] {
  return fields.flatMap(({ name, type }) => gaugesAt(`${path}.${name}`, struct, name, type));
}

interface Trend {
  readonly gauge: Gauge;
  readonly samples: readonly number[];
  /** For each step. */
  readonly rate: number;
}

function isTrend(samples: readonly number[]): boolean {
  const moves = samples.slice(1).map((sample, index) => Math.sign(sample - samples[index]));
  const [rises, falls] = [1, -1].map((sign) => moves.filter((move) => move === sign).length);
  return (
    Math.min(rises, falls) === 0 && rises + falls >= LEAST_MOVES && moves.slice(-4).some((move) => move !== 0)
  );
}

function stepsLeft({ gauge, rate }: Trend): number {
  return ((rate > 0 ? gauge.max : gauge.min) - gauge.read()) / rate;
}

export class Trends {
  readonly #samples = new Map<string, number[]>();
  #count = 0;

  sample(gauges: readonly Gauge[]): void {
    this.#count++;
    for (const { path, read } of gauges)
      this.#samples.set(path, [...(this.#samples.get(path) ?? []), read()]);
  }

  /**
   * Moves all trends on together, to just before the next of them reaches its end, and returns its path.
   * The samples were taken over `steps` steps.
   */
  leap(gauges: readonly Gauge[], steps: number): string | undefined {
    const trends = gauges.flatMap((gauge): Trend[] => {
      const samples = this.#samples.get(gauge.path) ?? [];
      const rate = (samples[samples.length - 1] - samples[0]) / steps;
      return samples.length === this.#count && isTrend(samples) ? [{ gauge, samples, rate }] : [];
    });
    const [next] = trends
      .filter((trend) => stepsLeft(trend) > 4 * RUN_UP)
      .sort((one, other) => stepsLeft(one) - stepsLeft(other));
    if (!next) return undefined;

    const skipped = stepsLeft(next) - RUN_UP;
    for (const { gauge, rate } of trends)
      gauge.write(Math.min(Math.max(gauge.read() + Math.round(rate * skipped), gauge.min), gauge.max));
    // A time stamp stays behind its clock, and a part below its whole.
    for (const one of trends) {
      for (const other of trends) {
        const staysBelow = one.samples.every((sample, index) => sample <= other.samples[index]);
        const isComparable = other.gauge.read() >= one.gauge.min && other.gauge.read() < other.gauge.max;
        if (staysBelow && isComparable && one.gauge.read() > other.gauge.read())
          one.gauge.write(other.gauge.read());
      }
    }
    return next.gauge.path;
  }
}
