// The outline of a run on a machine of caches and cores, for a policy that names an input.

import { MAX_CPUS, MAX_TASKS, type Params } from "../../../model/core/policy.js";
import { U32_MAX, U53_MAX } from "../../../model/core/subset.js";
import { NICE_0_WEIGHT, TASK_INPUTS } from "../../../model/schema/catalogue.js";
import type { Schema } from "../../../model/schema/schema.js";
import type { Dice } from "./dice.js";
import { constantsIn, type Role, roleOf, sizesOf } from "./edges.js";
import { clamp } from "./numbers.js";
import { drawParams } from "./params.js";

/** Keeps chance from spoiling a plan: its tasks are free, steady, and all run for as long. */
interface Staging {
  readonly weights: readonly [min: number, max: number];
  readonly leastLevel?: number;
  /** This many tasks are not steady after all. */
  readonly unsteady?: number;
  /** Its tasks are threads, of this many processes. */
  readonly processes?: number;
  /** The first CPU gets all the tasks that are left once each has one. */
  readonly isPiled?: boolean;
  /** The tasks of the first CPU have this weight instead. */
  readonly pileWeight?: number;
  /** The tasks under the first cache are the hungrier. */
  readonly isLopsided?: boolean;
  readonly durationNs?: number;
  /** Default: the whole interval. */
  readonly runtimeNs?: number;
}

export interface TopologyPlan {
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
  /** For each parameter with that role, as far as its range goes. */
  readonly params?: Partial<Record<Role, number>>;
}

/** With the larger ones, sums and differences pass 31 and 32 bits, or a cap that the model puts on them. */
function drawUnit(dice: Dice, schema: Schema, levels: number): number {
  if (dice.chance(0.65)) return 1;
  const caps = constantsIn(schema, 2 ** 20, U32_MAX);
  if (caps.length > 0 && dice.chance(0.4)) return Math.ceil(dice.pick(caps) / (levels * dice.pick([1, 8])));
  const most = Math.floor(U32_MAX / levels);
  return dice.pick([1000, 2 ** 14, 2 ** 16, most, most, 2 ** Math.ceil(Math.log2(most))]);
}

export function drawTopologyPlan(dice: Dice, schema: Schema): TopologyPlan {
  const levels = dice.pick([4, 8, 8, 12, 16, 24, 40]);
  const unit = drawUnit(dice, schema, levels);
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

/** As `withinLimits`. */
export function topologyWithinLimits(plan: TopologyPlan, limits: Schema["limits"]): TopologyPlan {
  const { cpusPerCache, cpusPerCore, unit, levels, staged, params } = plan;
  const [cpus, tasks] = [Math.min(plan.cpus, limits.cpus), Math.min(plan.tasks, limits.tasks)];
  return {
    cpus,
    tasks,
    busyCpus: Math.min(plan.busyCpus, cpus),
    cpusPerCache,
    cpusPerCore,
    unit,
    levels,
    staged,
    params,
  };
}

/** Its thresholds lie among the plan's intensities and their sums. */
export function drawTopologyParams(dice: Dice, schema: Schema, plan: TopologyPlan): Params {
  const { unit, levels } = plan;
  const perCache = Math.ceil((plan.tasks * Math.min(plan.cpusPerCache, plan.busyCpus)) / plan.busyCpus);
  const aims: Record<Role, (usual: number) => number | undefined> = {
    percent: (usual) => (plan.staged || dice.chance(0.7) ? dice.pick([0, usual, usual]) : undefined),
    taskRate: () => unit * dice.below(dice.chance(0.7) || plan.staged ? 3 : levels >> 1),
    sumRate: () => unit * dice.below(perCache * levels),
    count: (usual) =>
      !plan.staged && dice.chance(0.2) ? dice.below(7) : dice.pick([usual, usual, MAX_TASKS]),
  };
  const params = drawParams(dice, schema, plan.cpus);
  for (const param of schema.params) {
    const role = roleOf(param);
    const value = role && (plan.params?.[role] ?? aims[role](Number(param.default)));
    if (value !== undefined && param.type.kind === "integer")
      Reflect.set(params, param.name, clamp(value, param.type.min, param.type.max));
  }
  return dice.chance(0.06) ? { ...params, baselinePpm: U32_MAX - dice.below(2) } : params;
}

const USUAL = [NICE_0_WEIGHT, NICE_0_WEIGHT] as const;

function limitCase(
  cpus: number,
  tasks: number,
  cpusPerCache: number,
  rest: Partial<TopologyPlan> = {},
): TopologyPlan {
  const usual = { busyCpus: cpus, cpusPerCore: 1, unit: 1000, levels: 40 };
  return { ...usual, cpus, tasks, cpusPerCache, staged: { weights: USUAL }, ...rest };
}

const HEAVIEST = TASK_INPUTS.weight.max;
const ALL_HUNGRY: Staging = { weights: USUAL, leastLevel: 20 };
const UNLIMITED = { count: MAX_TASKS };

/** A task that runs for the longest time, and is tracked only if that is more than the whole interval. */
function longest(durationNs: number, weights: Staging["weights"]): TopologyPlan {
  return limitCase(2, 2, 2, {
    staged: { weights, durationNs, runtimeNs: U53_MAX },
    params: { percent: 100 },
  });
}

const LIMIT_CASES: readonly TopologyPlan[] = [
  // Long searches: among caches, in one sort of them, and between two.
  limitCase(600, 1200, 2),
  limitCase(MAX_CPUS, MAX_CPUS, 1),
  limitCase(256, 1024, 128, { staged: { ...ALL_HUNGRY, isLopsided: true } }),
  // Hundreds of moves to idle cores, and of different weights.
  limitCase(700, 340, 700, { busyCpus: 340, cpusPerCore: 2, staged: ALL_HUNGRY }),
  limitCase(1000, 1001, 100, { staged: { weights: [1, HEAVIEST] } }),
  // Hundreds of threaded processes.
  limitCase(256, 768, 16, { staged: { weights: USUAL, processes: 256 } }),
  // Many light tasks that weigh as much as one of the others.
  limitCase(8, 23, 1, {
    levels: 2,
    staged: { weights: USUAL, isPiled: true, isLopsided: true, pileWeight: NICE_0_WEIGHT / 16 },
    params: { taskRate: 0, percent: 4 },
  }),
  // Two tasks on every CPU.
  limitCase(MAX_CPUS, 2 * MAX_CPUS, MAX_CPUS / 2, { cpusPerCore: 2, params: UNLIMITED }),
  // Weights beyond 32 bits: every task on one CPU, and an even load.
  limitCase(2, MAX_TASKS, 1, {
    busyCpus: 1,
    unit: 2 ** 27,
    staged: { weights: [HEAVIEST - 1, HEAVIEST - 1] },
    params: { percent: 50 },
  }),
  limitCase(2, MAX_TASKS / 2, 1, { staged: { weights: [HEAVIEST, HEAVIEST] } }),
  // Weights that differ by 2^32 - 16, and would look alike after wrapping.
  limitCase(2, 16_387, 1, { staged: { weights: [262_128, 262_128], isPiled: true } }),
  // Quotients at the end of their range, by the short division and the long.
  longest(U53_MAX, [1, 1]),
  longest(U53_MAX - 1, [HEAVIEST, HEAVIEST]),
];

/** In the turns that they take. The first are at the model's constants. */
export function topologyLimitCasesOf(schema: Schema): TopologyPlan[][] {
  const sizes = sizesOf(schema, schema.limits.tasks - 1);
  const sides = sizesOf(schema, 2 ** 20).map((size) => Math.ceil(Math.sqrt(size)));
  const spare = schema.inputs.task.some((name) => name === "runnablePercent" || name === "awakePercent")
    ? 1
    : 0;
  const staged = { weights: USUAL, unsteady: spare };
  return [
    // As many steady tasks as a constant says, and then one more.
    sizes.map((size) =>
      limitCase(Math.ceil(size / 8), size + spare, MAX_CPUS, { staged, params: UNLIMITED }),
    ),
    sizes.map((size) => limitCase(Math.ceil((size + 1) / 17), size + 1, 128)),
    // As many pairs of a task and an idle CPU.
    sides.map((side) => limitCase(2 * side + 8, side, MAX_CPUS, { busyCpus: side, staged: ALL_HUNGRY })),
    ...LIMIT_CASES.map((plan) => [plan]),
  ];
}
