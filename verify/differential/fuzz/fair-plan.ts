// The outline of a run that is aimed at the fair variant.

import { MOST_ALL_OFFERED } from "../../../model/core/fair/balance.js";
import { MAX_CPUS, MAX_TASKS, type Params } from "../../../model/core/policy.js";
import { U32_MAX, U53_MAX } from "../../../model/core/subset.js";
import { settingsThatFit } from "../../../model/records/params.js";
import { NICE_0_WEIGHT, TASK_INPUTS } from "../../../model/schema/catalogue.js";
import type { Scalar, Schema } from "../../../model/schema/schema.js";
import type { Dice } from "./dice.js";
import { drawParams } from "./params.js";

/** Keeps chance from spoiling a plan: its tasks are free, steady, and all run for as long. */
interface Staging {
  readonly weights: readonly [min: number, max: number];
  readonly leastLevel?: number;
  /** This many tasks are not steady after all. */
  readonly unsteady?: number;
  /** The first CPU gets all the tasks that are left once each has one. */
  readonly isPiled?: boolean;
  /** The tasks under the first cache are the hungrier. */
  readonly isLopsided?: boolean;
  readonly durationNs?: number;
  /** Default: the whole interval. */
  readonly runtimeNs?: number;
}

export interface FairPlan {
  readonly cpus: number;
  readonly tasks: number;
  /** The tasks are dealt in turn to the first of the CPUs, this many. */
  readonly busyCpus: number;
  readonly cpusPerCache: number;
  readonly cpusPerCore: number;
  /** Intensities are multiples of this, up to `levels` times it. Small whole numbers often tie. */
  readonly unit: number;
  readonly levels: number;
  readonly staged?: Staging;
  readonly params?: Partial<Params>;
}

export function hasFair(schema: Schema): boolean {
  return "variant" in settingsThatFit({ variant: "fair" }, schema);
}

/** With the larger ones, sums and differences pass 31 and 32 bits. */
function drawUnit(dice: Dice, levels: number): number {
  if (dice.chance(0.65)) return 1;
  const most = Math.floor(U32_MAX / levels);
  return dice.pick([1000, 2 ** 14, 2 ** 16, most, most, 2 ** Math.ceil(Math.log2(most))]);
}

export function drawFairPlan(dice: Dice): FairPlan {
  const levels = dice.pick([4, 8, 8, 12, 16, 24, 40]);
  const unit = drawUnit(dice, levels);
  const cpusPerCore = dice.pick([1, 1, 2, 2, 2, 3]);
  const kind = dice.below(20);
  if (kind < 6) {
    // Idle cores, and tasks that have a CPU to themselves.
    const cpusPerCache = cpusPerCore * dice.between(1, 4);
    const cpus = Math.min(cpusPerCache * dice.between(1, 3) + dice.below(3), 18);
    const busyCpus = dice.between(1, cpus);
    return {
      levels,
      unit,
      cpus,
      busyCpus,
      tasks: busyCpus + dice.pick([0, 0, 0, 1, 2]),
      cpusPerCache,
      cpusPerCore,
    };
  }
  // Long runqueues outlast the reach of a search.
  const isDeep = kind < 8;
  const cpusPerCache = isDeep ? dice.between(1, 3) : cpusPerCore * dice.between(1, 2);
  const cpus = Math.max(2, cpusPerCache * (isDeep ? dice.between(1, 2) : dice.pick([1, 2, 2, 2, 3, 4])));
  const tasks =
    cpus * (isDeep ? dice.between(5, 11) : dice.between(1, 3)) + (dice.chance(0.25) ? dice.below(cpus) : 0);
  return { levels, unit, cpus, busyCpus: cpus, tasks, cpusPerCache, cpusPerCore };
}

export function fairWithinLimits(plan: FairPlan, limits: Schema["limits"]): FairPlan {
  if (plan.cpus <= limits.cpus && plan.tasks <= limits.tasks) return plan;
  const cpus = Math.min(plan.cpus, limits.cpus);
  return {
    ...plan,
    cpus,
    busyCpus: Math.min(plan.busyCpus, cpus),
    tasks: Math.min(plan.tasks, limits.tasks),
  };
}

/** Its thresholds lie among the plan's intensities and their sums. */
export function drawFairParams(dice: Dice, schema: Schema, plan: FairPlan): Params {
  const { unit, levels } = plan;
  const perCache = Math.ceil((plan.tasks * Math.min(plan.cpusPerCache, plan.busyCpus)) / plan.busyCpus);
  const isTight = !plan.staged && dice.chance(0.2);
  const aimed: Record<string, Scalar> = {
    variant: "fair",
    migrationBudget: isTight ? dice.below(7) : dice.pick([256, 1024, MAX_TASKS]),
    minIntensity: unit * dice.below(dice.chance(0.7) || plan.staged ? 3 : levels >> 1),
    busyLlcTraffic: Math.min(unit * dice.below(perCache * levels), U32_MAX),
  };
  if (plan.staged || dice.chance(0.8)) aimed.minRuntimePercent = dice.pick([0, 5, 5]);
  if (dice.chance(0.06)) aimed.baselinePpm = U32_MAX - dice.below(2);
  Object.assign(aimed, plan.params);
  return Object.assign(drawParams(dice, schema, plan.cpus), settingsThatFit(aimed, schema));
}

const USUAL = [NICE_0_WEIGHT, NICE_0_WEIGHT] as const;

function giant(cpus: number, tasks: number, cpusPerCache: number, rest: Partial<FairPlan> = {}): FairPlan {
  const usual = { busyCpus: cpus, cpusPerCore: 1, unit: 1000, levels: 40 };
  return { ...usual, cpus, tasks, cpusPerCache, staged: { weights: USUAL }, ...rest };
}

const HEAVIEST = TASK_INPUTS.weight.max;
const ALL_HUNGRY: Staging = { weights: USUAL, leastLevel: 20 };
const UNLIMITED = { migrationBudget: MAX_TASKS };

/** A task that runs for the longest time, and is tracked only if that is more than the whole interval. */
function longest(durationNs: number, weights: Staging["weights"]): FairPlan {
  return giant(2, 2, 2, {
    staged: { weights, durationNs, runtimeNs: U53_MAX },
    params: { minRuntimePercent: 100 },
  });
}

export const FAIR_GIANTS: readonly FairPlan[] = [
  // The most tracked tasks that are all offered, and one more.
  giant(512, MOST_ALL_OFFERED + 1, 512, { staged: { weights: USUAL, unsteady: 1 }, params: UNLIMITED }),
  giant(241, MOST_ALL_OFFERED + 1, 128),
  // The looks run out: among idle cores, at exactly the limit; among caches; with one sort of them; and
  // within one trade.
  giant(520, 256, 520, { busyCpus: 256, staged: ALL_HUNGRY }),
  giant(600, 1200, 2),
  giant(MAX_CPUS, MAX_CPUS, 1),
  giant(256, 1024, 128, { staged: { ...ALL_HUNGRY, isLopsided: true } }),
  // Hundreds of moves to idle cores, of pools, and of kinds.
  giant(700, 340, 700, { busyCpus: 340, cpusPerCore: 2, staged: ALL_HUNGRY }),
  giant(1000, 1001, 100, { staged: { weights: [1, HEAVIEST] } }),
  // Every seat taken.
  giant(MAX_CPUS, 2 * MAX_CPUS, MAX_CPUS / 2, { cpusPerCore: 2, params: UNLIMITED }),
  // Weights beyond 32 bits: every task on one CPU, and an even load.
  giant(2, MAX_TASKS, 1, {
    busyCpus: 1,
    unit: 2 ** 27,
    staged: { weights: [HEAVIEST - 1, HEAVIEST - 1] },
    params: { minRuntimePercent: 50 },
  }),
  giant(2, MAX_TASKS / 2, 1, { staged: { weights: [HEAVIEST, HEAVIEST] } }),
  // Weights that differ by 2^32 - 16, and would look alike after wrapping.
  giant(2, 16_387, 1, { staged: { weights: [262_128, 262_128], isPiled: true } }),
  // Quotients at the end of their range, by the short division and the long.
  longest(U53_MAX, [1, 1]),
  longest(U53_MAX - 1, [HEAVIEST, HEAVIEST]),
];
