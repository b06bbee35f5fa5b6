// The outline of a run that is aimed at the fair variant.
import { MAX_CPUS, MAX_TASKS } from "../../../model/core/limits.js";
import { U32_MAX } from "../../../model/core/subset.js";
import { type Params, Variant } from "../../../model/core/types.js";
import { type Settings, settingsThatFit } from "../../../model/records/params.js";
import type { Schema } from "../../../model/schema/schema.js";
import type { Dice } from "./dice.js";
import { drawParams } from "./params.js";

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
  /** Keeps chance from spoiling the outline: every task is tracked and free, and has one of these weights. */
  readonly staged?: { readonly weights: readonly [min: number, max: number]; readonly leastLevel?: number };
  readonly params?: Partial<Params>;
}

export function hasFair(schema: Schema): boolean {
  return "variant" in settingsThatFit({ variant: Variant.Fair }, schema);
}

/** With the larger ones, sums and differences pass 31 and 32 bits. */
function drawUnit(dice: Dice, levels: number): number {
  if (dice.chance(0.65)) return 1;
  const most = Math.floor(U32_MAX / levels);
  return dice.pick([1000, 2 ** 14, 2 ** 16, most, most, 2 ** Math.ceil(Math.log2(most))]);
}

export function drawFairPlan(dice: Dice): FairPlan {
  const levels = dice.pick([4, 8, 8, 12, 16, 24, 40]);
  const scale = { levels, unit: drawUnit(dice, levels) };
  const cpusPerCore = dice.pick([1, 1, 2, 2, 2, 3]);
  const kind = dice.below(20);
  if (kind < 6) {
    // Idle cores, and tasks that have a CPU to themselves.
    const cpusPerCache = cpusPerCore * dice.between(1, 4);
    const cpus = Math.min(cpusPerCache * dice.between(1, 3) + dice.below(3), 18);
    const busyCpus = dice.between(1, cpus);
    return {
      ...scale,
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
  return { ...scale, cpus, busyCpus: cpus, tasks, cpusPerCache, cpusPerCore };
}

export function fairWithinLimits(plan: FairPlan, limits: Schema["limits"]): FairPlan {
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
  const aimed: Settings = {
    variant: Variant.Fair,
    migrationBudget: isTight ? dice.below(7) : dice.pick([256, 1024, MAX_TASKS]),
    minIntensity: unit * dice.below(dice.chance(0.7) || plan.staged ? 3 : levels >> 1),
    busyLlcTraffic: Math.min(unit * dice.below(perCache * levels), U32_MAX),
    ...((plan.staged || dice.chance(0.8)) && { minRuntimePercent: dice.pick([0, 5, 5]) }),
    ...(dice.chance(0.06) && { baselinePpm: U32_MAX - dice.below(2) }),
    ...plan.params,
  };
  return Object.assign(drawParams(dice, schema, plan.cpus), settingsThatFit(aimed, schema));
}

function giant(cpus: number, tasks: number, cpusPerCache: number, rest: Partial<FairPlan> = {}): FairPlan {
  const usual = { busyCpus: cpus, cpusPerCore: 1, unit: 1000, levels: 40 };
  return { ...usual, cpus, tasks, cpusPerCache, staged: { weights: [1024, 1024] }, ...rest };
}

const HEAVIEST = 2 ** 18;
const ALL_HUNGRY = { weights: [1024, 1024], leastLevel: 20 } as const;

export const FAIR_GIANTS: readonly FairPlan[] = [
  // The most tasks that are all offered, and one more.
  giant(512, 4096, 512, { params: { migrationBudget: MAX_TASKS } }),
  giant(241, 4097, 128),
  // The looks run out: among idle cores, at exactly the limit, and among caches.
  giant(520, 256, 520, { busyCpus: 256, staged: ALL_HUNGRY }),
  giant(600, 1200, 2),
  // Hundreds of moves to idle cores, of pools, and of kinds.
  giant(700, 340, 700, { busyCpus: 340, cpusPerCore: 2, staged: ALL_HUNGRY }),
  giant(400, 800, 100, { staged: { weights: [1, HEAVIEST] } }),
  // Every seat taken.
  giant(MAX_CPUS, 2 * MAX_CPUS, MAX_CPUS / 2, { cpusPerCore: 2, params: { migrationBudget: MAX_TASKS } }),
  // The greatest weight and load that one CPU can have.
  giant(2, MAX_TASKS, 1, {
    busyCpus: 1,
    unit: 2 ** 27,
    staged: { weights: [HEAVIEST, HEAVIEST] },
    params: { minRuntimePercent: 50 },
  }),
];
