// VBSC sorts tasks by what the model that looks on has measured. A rival's results must not follow our own policy's
// design, so beside `fair` it keeps the measure that its results were first given with.
import type { MeasuredTask, Outcome } from "../../balancer/outcome.js";
import { groupBy } from "../../basics/group-by.js";
import { sum } from "../../basics/statistics.js";
import { linesPerMs } from "../../core/policy.js";
import { mulDiv } from "../../core/subset.js";
import type { Interval, Params, Task } from "../../records/types.js";
import { NICE_0_WEIGHT } from "../../schema/catalogue.js";
import type { Schema } from "../../schema/schema.js";

const STEADY_PERCENT = 90;

function weightOf({ weight = NICE_0_WEIGHT }: Task): number {
  return weight;
}

/** Beside `fair`, the plain intensities of the tasks that are steadily runnable, and used enough of their share. */
export function intensitiesForVbsc(
  { params, schema }: { readonly params: Params; readonly schema: Schema },
  { tasks, durationNs }: Interval,
  outcome: Outcome,
): readonly Pick<MeasuredTask, "pid" | "intensity">[] {
  if (params.variant !== "fair" || !schema.takesSleepers) return outcome.tasks;
  const leastOfCpu = mulDiv(durationNs, params.minRuntimePercent ?? 0, 100);
  const awake = tasks.filter(({ asleep }) => !asleep);
  return [...groupBy(awake, ({ cpu }) => cpu).values()].flatMap((own) => {
    const total = sum(own.map(weightOf));
    return own
      .filter(({ runnablePercent = 100 }) => runnablePercent >= STEADY_PERCENT)
      .filter((task) => task.runtimeNs > mulDiv(leastOfCpu, weightOf(task), total))
      .map(({ pid, traffic, runtimeNs }) => ({ pid, intensity: linesPerMs(traffic, runtimeNs) }));
  });
}
