// The run behind `mlb live`: 8 intensive and 8 compute tasks, one of each on every CPU to start with.
import type { Constants, Settings } from "../../model/records/params.js";
import type { Interval } from "../../model/records/types.js";
import type { Schema } from "../../model/schema/schema.js";
import { mixNiceValues, wrongInputs } from "./inputs.js";
import type { Machine } from "./machine.js";
import { countSeen, cpusOfIntensiveTasks, isGathered, worstTrafficError } from "./observations.js";
import { changeAddedParams, type ParamChange, setParams } from "./params.js";
import { movesOf, type Recording, swapsOf } from "./recording.js";

const CPUS = "0-7";
const TASKS_OF_EACH_KIND = 8;
export const LIVE_INTERVAL_MS = 150;

export interface Observations {
  /** Swaps after which /proc showed both tasks in their new places. */
  readonly swapsSeen: number;
  /** By the kernel's own count. */
  readonly swapsMade: number;
  readonly swapsDropped: number;
  /** The same for one-way moves, if the model declares them. */
  readonly movesSeen?: number;
  readonly movesMade?: number;
  readonly movesDropped?: number;
  /** The parameters that the model added, if any, as the run changed them. */
  readonly changedParams?: readonly ParamChange[];
  /** Inputs in the record that are not what the guest was set up with, if any. */
  readonly wrongInputs?: readonly string[];
  /** The CPUs that held an intensive task, from /proc. */
  readonly intensiveCpusBefore: readonly number[];
  readonly intensiveCpusAfter: readonly number[];
  /** In the second half of the run, the share of looks that found every intensive task on a listed CPU. */
  readonly gatheredShare: number;
  /** The worst task's recorded traffic against the PMU's own count, as a fraction. */
  readonly trafficError: number;
}

export interface Gathering {
  readonly schema: Schema;
  /** The synthetic PMU's. */
  readonly constants: Constants;
  /** In place of those constants and of the kernel's defaults. */
  readonly settings: Settings;
  readonly intervals: number;
}

export async function runGathering(
  machine: Machine,
  recording: Recording,
  { schema, constants, settings, intervals }: Gathering,
): Promise<Observations> {
  await machine.loadPmu(constants);
  await setParams(machine, schema, { ...constants, ...settings });
  await machine.set({ interval_ms: LIVE_INTERVAL_MS, enabled: 1 });
  const processes = await machine.spawnMixed(TASKS_OF_EACH_KIND, TASKS_OF_EACH_KIND, CPUS);
  const niceValues = await mixNiceValues(machine, schema, processes);
  const before = await machine.look(processes);
  await recording.drain();
  const stepsBefore = recording.steps.length;
  await machine.bind(processes, CPUS);

  let [swapsSeen, movesSeen, after] = [0, 0, before];
  const looks: boolean[] = [];
  const look = async (fresh: readonly Interval[]): Promise<void> => {
    after = await machine.look(processes);
    swapsSeen += countSeen(fresh.flatMap(swapsOf), after);
    movesSeen += countSeen(fresh.flatMap(movesOf), after);
    looks.push(isGathered(after, fresh[fresh.length - 1]));
  };
  await recording.next(intervals, look);
  const lateLooks = looks.slice(looks.length >> 1);
  const changedParams = await changeAddedParams(machine, recording, { schema, settings, look });
  const wrong = wrongInputs(schema, recording.intervals.slice(stepsBefore), niceValues);
  const status = await machine.status();

  // With the traffic at an end, the record catches up with the PMU.
  for (const { pid } of processes) await machine.setRate(pid, "silent");
  await recording.next(2);
  return {
    swapsSeen,
    swapsMade: Number(status.swaps_made),
    swapsDropped: Number(status.swaps_dropped),
    ...(schema.ops.includes("move") && {
      movesSeen,
      movesMade: Number(status.moves_made),
      movesDropped: Number(status.moves_dropped),
    }),
    ...(changedParams.length > 0 && { changedParams }),
    ...(wrong.length > 0 && { wrongInputs: wrong }),
    intensiveCpusBefore: cpusOfIntensiveTasks(before),
    intensiveCpusAfter: cpusOfIntensiveTasks(after),
    gatheredShare: lateLooks.filter(Boolean).length / lateLooks.length,
    trafficError: worstTrafficError(processes, recording.intervals, await machine.pmuStatus()),
  };
}
