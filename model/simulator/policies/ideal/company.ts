import { groupBy } from "../../../basics/group-by.js";
import { NICE_0_WEIGHT } from "../../../schema/catalogue.js";
import type { Process } from "../../process.js";
import type { MeanField } from "./mean-field.js";

/** A task, and its share of the CPU. */
export type Tenant = readonly [task: Process, share: number];

/**
 * What it is worth, in tasks' worth of speed, that some tasks share a CPU and so take turns: each is supposed to
 * run in turn, while the other CPUs stay at their mean. Summed over CPUs, this is right to the second order.
 */
export function worthOfCompany(
  field: MeanField,
  usual: readonly number[],
  tenants: readonly Tenant[],
): number {
  const own = new Map(tenants);
  let worth = 0;
  for (const alike of groupBy(tenants, ([task]) => task.program).values()) {
    const [[runner, share]] = alike;
    for (const [task] of tenants) field.setPresence(task, Number(task === runner));
    for (const [index, speed] of field.speeds().entries()) {
      const task = field.tasks[index];
      const exposure = task === runner ? 1 : own.has(task) ? 0 : share;
      worth += alike.length * exposure * task.weight * (speed / usual[index] - 1);
    }
  }
  for (const [task, share] of tenants) field.setPresence(task, share);
  return worth / NICE_0_WEIGHT;
}
