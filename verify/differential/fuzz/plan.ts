import { MAX_CPUS, MAX_TASKS, type Params } from "../../../model/core/policy.js";
import type { Schema } from "../../../model/schema/schema.js";
import type { Dice } from "./dice.js";
import { sizesOf } from "./edges.js";

/** How the tasks start out. layouts.ts says what each is for. */
export type Layout = "even" | "random" | "pile" | "ladder" | "trek" | "crowd";

/** The outline of one domain's run. What it leaves open is drawn. */
export interface Plan {
  readonly cpus: number;
  readonly tasks: number;
  readonly layout: Layout;
  /** The length of the first intensive list. */
  readonly listed?: number;
  /** Holds the prediction here, and keeps chance from spoiling the layout. */
  readonly predicted?: number;
  /** They hold where the model has them. */
  readonly params?: Partial<Params>;
  /** Numbers the CPUs from 0, and confines each task to its own and one whole word of them. */
  readonly wholeWords?: boolean;
  /** No task sleeps, so each keeps its memory. */
  readonly sleepless?: boolean;
}

const LAYOUTS: readonly Layout[] = ["even", "even", "random", "random", "random", "pile", "pile", "ladder"];

/** About 8 CPUs and 16 tasks on average. Small machines tie most often, so there are many. */
export function drawPlan(dice: Dice): Plan {
  const size = dice.below(100);
  const cpus =
    size < 2 ? 1 : size < 30 ? dice.between(2, 4) : size < 96 ? dice.between(4, 12) : dice.between(16, 70);
  const tasks = dice.chance(0.06) ? dice.between(0, cpus) : dice.between(cpus + 2, 2 * cpus + 5);
  if (cpus <= 4 && dice.chance(0.05)) return { cpus, tasks: dice.between(17, 80), layout: "pile" };
  return { cpus, tasks, layout: dice.pick(LAYOUTS) };
}

/** The plan for a model whose limits may be lower. It has every field, since each new shape makes V8 compile a run's code again. */
export function withinLimits(plan: Plan, limits: Schema["limits"]): Plan {
  const { layout, params, wholeWords, sleepless } = plan;
  const [cpus, tasks] = [Math.min(plan.cpus, limits.cpus), Math.min(plan.tasks, limits.tasks)];
  const [listed, predicted] = [plan.listed, plan.predicted].map((count) => count && Math.min(count, cpus));
  return { cpus, tasks, layout, listed, predicted, params, wholeWords, sleepless };
}

/** Machines at the limits, where a counter or an index that is too narrow goes wrong. */
const LIMIT_CASES: readonly Plan[] = [
  // Affinities as large machines have them: by node.
  { cpus: 128, tasks: 400, layout: "even", listed: 16, predicted: 24, wholeWords: true },
  // Over 256 swaps in a step, and over 256 promotions.
  { cpus: 3, tasks: 1100, layout: "pile", listed: 2, predicted: 2 },
  { cpus: 400, tasks: 1400, layout: "pile", listed: 399, predicted: 399 },
  { cpus: 300, tasks: 900, layout: "ladder", listed: 0, predicted: 300 },
  { cpus: 600, tasks: 1800, layout: "ladder", listed: 520, predicted: 590 },
  { cpus: 300, tasks: 900, layout: "ladder", listed: 297, predicted: 298 },
  // A sole owner's count, plus 256.
  { cpus: 2, tasks: 514, layout: "even", listed: 1, predicted: 1 },
  { cpus: 256, tasks: 600, layout: "random", listed: 255, predicted: 256 },
  { cpus: 257, tasks: 600, layout: "even", listed: 256 },
  { cpus: 1024, tasks: 2500, layout: "random", listed: 1000, predicted: 900 },
  { cpus: 1025, tasks: 4200, layout: "even", listed: 300 },
  // Every CPU, with the list walked again and again until it is full, and filling up from empty. A search
  // that wastes rounds uses up the budget here.
  { cpus: MAX_CPUS, tasks: 25, layout: "trek", listed: MAX_CPUS - 1, predicted: MAX_CPUS },
  { cpus: MAX_CPUS, tasks: 3 * MAX_CPUS, layout: "ladder", listed: 0, predicted: MAX_CPUS },
  // Every CPU, with the list full and nearly empty.
  { cpus: MAX_CPUS, tasks: 2 * MAX_CPUS, layout: "even", listed: MAX_CPUS, predicted: MAX_CPUS - 9 },
  { cpus: MAX_CPUS, tasks: 9000, layout: "random", listed: 2, params: { window: 1 } },
  // Every task, at the highest intensity or near it.
  { cpus: 2, tasks: MAX_TASKS, layout: "crowd", listed: 0, predicted: 1 },
  { cpus: 2048, tasks: MAX_TASKS, layout: "even", listed: 5, predicted: 6 },
];

/** As many tasks as a constant says and one more, and likewise of CPUs. */
function plansAt(size: number): Plan[] {
  return [size, size + 1].flatMap((count): Plan[] => [
    { cpus: Math.ceil(count / 8), tasks: count, layout: "even", predicted: 1 },
    ...(count <= MAX_CPUS ? [{ cpus: count, tasks: 2 * count, layout: "even", predicted: 1 } as const] : []),
  ]);
}

/** In the turns that they take. Policies that name an input meet the model's constants in their own limit cases. */
export function limitCasesOf(schema: Schema): Plan[][] {
  const sizes = schema.policies.some(({ namesInputs }) => namesInputs)
    ? []
    : sizesOf(schema, schema.limits.tasks - 1);
  return LIMIT_CASES.map((plan, turn) => [plan, ...sizes.slice(turn, turn + 1).flatMap(plansAt)]);
}
