// Other people's load, as tasks that cannot be moved. Only its CPU time is known, and not its traffic.
import { groupBy } from "../../model/basics/group-by.js";
import { mean, sum } from "../../model/basics/statistics.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import type { Task } from "../../model/records/types.js";
import { MAX_PID, NICE_0_WEIGHT } from "../../model/schema/catalogue.js";

export interface MachineLoad {
  readonly durationNs: number;
  /** For each CPU, whoever ran. */
  readonly busyNs: ReadonlyMap<number, number>;
  /** The tasks that are runnable now, besides the listed ones and mlb itself. */
  readonly runnableOthers: number;
}

const MOST_ON_A_CPU = 64;
/** Less of an interval than this is within the error of a CPU's ticks. */
const LEAST_SHARE = 0.05;

/** Linux's own ids end at 2^22. */
function pidOf(cpu: number, index: number): number {
  return MAX_PID - index * MAX_CPUS - cpu;
}

export function standsForOthers(pid: number): boolean {
  return pid >= pidOf(MAX_CPUS - 1, MOST_ON_A_CPU - 1);
}

/** Load that only comes and goes is on no runqueue now. */
export function isSteadyOther({ pid, runnablePercent }: Task): boolean {
  return standsForOthers(pid) && runnablePercent === undefined;
}

/** A listed task that changed CPUs leaves time unexplained on one and too much on another, so the total decides. */
function othersTimes(tasksOn: ReadonlyMap<number, Task[]>, { busyNs }: MachineLoad): [number, number][] {
  const unexplained = [...busyNs].map(([cpu, busy]) => [
    cpu,
    busy - sum((tasksOn.get(cpu) ?? []).map(({ runtimeNs }) => runtimeNs)),
  ]);
  const total = sum(unexplained.map(([, ns]) => ns));
  const surplus = sum(unexplained.map(([, ns]) => Math.max(ns, 0)));
  return total > 0 ? unexplained.map(([cpu, ns]) => [cpu, (Math.max(ns, 0) * total) / surplus]) : [];
}

/**
 * On each CPU, as many tasks like the runnable ones as would have taken the time that those do not explain.
 * Time that makes no whole task, or whose tasks are not runnable now, is given as one that mostly sleeps.
 * A policy that ignores sleepers finds their time only here, so it stays in `runtimeNs`. It is not in `awakePercent`.
 */
export function othersBeside(listed: readonly Task[], load: MachineLoad): Task[] {
  const tasksOn = groupBy(
    listed.filter(({ asleep }) => !asleep),
    ({ cpu }) => cpu,
  );
  const strangers = new Map(
    othersTimes(
      groupBy(listed, ({ cpu }) => cpu),
      load,
    ),
  );
  let { runnableOthers } = load;
  const busiestFirst = othersTimes(tasksOn, load).sort(([, a], [, b]) => b - a);
  return busiestFirst.flatMap(([cpu, ns]) => {
    if (ns < LEAST_SHARE * load.durationNs) return [];
    const rivals = (tasksOn.get(cpu) ?? []).filter(({ runnablePercent = 100 }) => runnablePercent > 50);
    const shareNs = rivals.length > 0 ? mean(rivals.map(({ runtimeNs }) => runtimeNs)) : load.durationNs;
    const weight = Math.round(mean(rivals.map((task) => task.weight ?? NICE_0_WEIGHT))) || NICE_0_WEIGHT;
    const steady = Math.min(Math.round(ns / Math.max(shareNs, 1)), runnableOthers, MOST_ON_A_CPU);
    runnableOthers -= steady;
    const count = Math.max(steady, 1);
    const awakePercent = Math.round((100 * (strangers.get(cpu) ?? 0)) / (steady > 0 ? ns : load.durationNs));
    return Array.from({ length: count }, (_, index) => ({
      pid: pidOf(cpu, index),
      comm: "(others)",
      cpu,
      runtimeNs: Math.round(ns / count),
      traffic: 0,
      allowed: `${cpu}`,
      ...(weight !== NICE_0_WEIGHT && { weight }),
      ...(steady === 0 && { runnablePercent: Math.min(Math.round((100 * ns) / load.durationNs), 50) }),
      ...(awakePercent < 100 && { awakePercent }),
    }));
  });
}
