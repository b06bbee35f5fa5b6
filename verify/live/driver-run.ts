// The run behind `mlb live --arch arm64`: the patch on the kernel's own PMU driver.
import { sum } from "../../model/basics/statistics.js";
import { defaultsOf } from "../../model/records/params.js";
import { policyOf, VARIANT } from "../../model/schema/schema.js";
import { ownField } from "../../model/schema/values.js";
import { type Gathering, LIVE_INTERVAL_MS } from "./gathering.js";
import { GUEST_KINDS } from "./guest-kinds.js";
import type { Machine, Process } from "./machine.js";
import { applyChanges, type PlannedChange, setParams } from "./params.js";
import type { Recording } from "./recording.js";
import { type Observations, Watch } from "./watch.js";

const CPUS = GUEST_KINDS.arm64.cpus;
const ALL_CPUS = `0-${CPUS - 1}`;
const PROCESSES = 2 * CPUS;
const STEPS_WITH_SWAPS = 30;

export const DRIVER_GUEST = `${CPUS} CPUs and ${PROCESSES} processes, with the PMU's cycles for both events`;

/** QEMU's memory events read 0. Its cycles count, one a nanosecond. */
export const CYCLE_EVENTS = { traffic_event: "4:0x11", full_event: "4:0x11" } as const;
const CYCLES_PER_HUNDREDTH = 1e7;

/** Every task makes cycles at one rate, which not every policy acts on. So a model's other policy gets a turn too. */
function changesForSwaps({ schema, settings }: Gathering): PlannedChange[] {
  const from = ownField(defaultsOf(schema), VARIANT) as string;
  const to = schema.policies.find(({ needsLevel }) => needsLevel)?.variants.at(-1);
  if (to === undefined || policyOf(schema).needsLevel || Object.hasOwn(settings, VARIANT)) return [];
  return [{ name: VARIANT, from, to }];
}

/**
 * How far the worst task's recorded cycles are from its CPU time in /proc, as a fraction. The record
 * ends at a step, so /proc is read before and after one. The tasks must be younger than the record.
 */
export async function worstCycleError(
  machine: Machine,
  recording: Recording,
  processes: readonly Process[],
): Promise<number> {
  const before = await machine.look(processes);
  await recording.drain();
  await recording.next(2);
  const after = await machine.look(processes);
  const tasks = recording.intervals.flatMap((interval) => interval.tasks);
  const errors = processes.map(({ pid }, index) => {
    const cycles = sum(tasks.filter((task) => task.pid === pid).map(({ traffic }) => traffic));
    const recorded = cycles / CYCLES_PER_HUNDREDTH;
    return Math.max(0, 1 - recorded / before[index].cpuTime, recorded / after[index].cpuTime - 1);
  });
  return Math.max(...errors);
}

export async function runOnDriver(
  machine: Machine,
  recording: Recording,
  run: Gathering,
): Promise<Observations> {
  const { schema, constants, settings, intervals } = run;
  await setParams(machine, schema, { ...constants, ...settings });
  await machine.set({ ...CYCLE_EVENTS, interval_ms: LIVE_INTERVAL_MS, enabled: 1 });
  const processes: Process[] = [];
  for (let index = 0; index < PROCESSES; index++)
    processes.push(await machine.spawn("silent", `${index % CPUS}`));
  const watch = await Watch.start(machine, processes);
  await machine.bind(processes, ALL_CPUS);

  await recording.next(intervals, watch.look);
  const changedParams = await applyChanges(machine, recording, changesForSwaps(run), {
    schema,
    steps: STEPS_WITH_SWAPS,
    look: watch.look,
  });
  return {
    ...(await watch.placement(schema)),
    ...(changedParams.length > 0 && { changedParams }),
    gatheredShare: watch.gatheredShare(),
    trafficError: await worstCycleError(machine, recording, processes),
  };
}
