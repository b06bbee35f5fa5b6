// Where a model may change course: at its constants, and at the values of its parameters. What a number means is
// guessed from its size and its range. A wrong guess only wastes a run.
import { MAX_TASKS, type Params } from "../../../model/core/policy.js";
import type { Param, Schema } from "../../../model/schema/schema.js";
import { ownField } from "../../../model/schema/values.js";
import type { Dice } from "./dice.js";
import { anyIn, clamp } from "./numbers.js";

/** In cache lines a millisecond: about the least that a threshold is set to, and the most that one task moves. */
const TRAFFIC = { least: 1000, ofOneTask: 100_000 };

/** A `taskRate` is a threshold for one task's traffic, and a `sumRate` for that of several. */
export type Role = "percent" | "taskRate" | "sumRate" | "count";

/** The equations' parameters have none, since contention.ts knows what they mean. */
export function roleOf({ name, type, default: usual }: Param): Role | undefined {
  if (type.kind !== "integer" || typeof usual !== "number" || name === "window") return undefined;
  if (type.min >= 0 && type.max === 100) return "percent";
  if (type.max <= MAX_TASKS || usual < TRAFFIC.least) return "count";
  return usual <= TRAFFIC.ofOneTask ? "taskRate" : "sumRate";
}

export function constantsIn({ constants }: Schema, min: number, max: number): number[] {
  return constants.filter((constant) => constant >= min && constant <= max);
}

/** Sizes of machine to try. The small ones come by chance, and each of the others takes time. */
export function sizesOf(schema: Schema, most: number): number[] {
  return constantsIn(schema, 32, most).slice(-8);
}

/** Those of one run. */
export class Edges {
  /** The greatest of the parameters with that role, or 0. */
  readonly greatest: Readonly<Record<"percent" | "taskRate", number>>;
  readonly #percents: readonly number[];
  readonly #all: readonly number[];

  constructor(
    readonly schema: Schema,
    params?: Params,
  ) {
    const [percents, all]: number[][] = [[], schema.constants.slice()];
    const greatest = { percent: 0, taskRate: 0 };
    for (const param of params ? schema.params : []) {
      const role = roleOf(param);
      if (role === undefined) continue;
      const value = Number(ownField(params ?? {}, param.name));
      all.push(Math.abs(value));
      if (role === "percent") percents.push(value);
      if (role === "percent" || role === "taskRate") greatest[role] = Math.max(greatest[role], value);
    }
    this.#percents = percents;
    this.#all = all;
    this.greatest = greatest;
  }

  /** An edge in the range, of either sign, or a number beside one. Nothing if the range has none. */
  near(dice: Dice, min: number, max: number): number | undefined {
    const signed = min < 0 ? [...this.#all, ...this.#all.map((edge) => 0 - edge)] : this.#all;
    let inside = 0;
    for (const edge of signed) if (edge >= min && edge <= max) inside++;
    let passed = inside > 0 ? dice.below(inside) : 0;
    for (const edge of signed)
      if (edge >= min && edge <= max && passed-- === 0) return clamp(edge + dice.nudge(), min, max);
    return undefined;
  }

  /** Now and then at an edge. */
  anyIn(dice: Dice, min: number, max: number): number {
    return (dice.chance(0.25) ? this.near(dice, min, max) : undefined) ?? anyIn(dice, min, max);
  }

  /** Mostly a parameter, where the model has any. */
  percent(dice: Dice): number {
    const isParam = this.#percents.length > 0 && dice.chance(0.9);
    return dice.pick(isParam ? this.#percents : [0, ...constantsIn(this.schema, 0, 100)]);
  }
}
