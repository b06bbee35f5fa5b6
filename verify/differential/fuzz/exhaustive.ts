import { InputError } from "../../../model/basics/errors.js";
import { type Interval, MILLION, type Params, type Task } from "../../../model/core/policy.js";
import { ANY_CPU, toCoreParams } from "../../../model/records/core-conversion.js";
import { checkParams, type Settings, settingsThatFit } from "../../../model/records/params.js";
import type { Structs } from "../../../model/records/structs.js";
import type { QueueInputs } from "../../../model/records/types.js";
import { QUEUE_INPUTS } from "../../../model/schema/catalogue.js";
import { listsCpus, type Schema } from "../../../model/schema/schema.js";
import { type Kit, kitFor, type Source, type Trial } from "../trials/trial.js";
import { setOf } from "./cpus.js";
import { roleOf } from "./edges.js";
import { type Form, formsOf } from "./forms.js";
import { upTo } from "./numbers.js";
import { partsOf, rangeOf, type Shard, shardFlag } from "./shard.js";

const CPUS = [0, 1, 2];
const ONLINE = setOf(CPUS);
const MAX_TASKS = 5;
/** Evenly spaced, so that loads tie and the middle one can be the average. */
const INTENSITIES = [1000, 2000, 3000];
/** The ways to give one task a CPU and an intensity. */
const SEATS = CPUS.length * INTENSITIES.length;
/** With a runtime of a millisecond, a task's traffic is its intensity. */
const DURATION_NS = MILLION;

/** This many states take about as long as a fuzzed interval. */
const STATES_PER_WORK = 5;
const PART_STATES = 20_000;

/** Every ordering of every subset. */
function listsOf(cpus: readonly number[]): number[][] {
  const longer = cpus.flatMap((cpu) =>
    listsOf(cpus.filter((other) => other !== cpu)).map((rest) => [cpu, ...rest]),
  );
  return [[], ...longer];
}

/** Every way to group the CPUs, as the first of each one's group. */
const GROUPINGS = [
  [0, 0, 0],
  [0, 0, 2],
  [0, 1, 0],
  [0, 1, 1],
  [0, 1, 2],
];

/** Every way to put the CPUs in cores, and the cores under caches. */
const TOPOLOGIES = GROUPINGS.flatMap((caches) =>
  GROUPINGS.filter((cores) => CPUS.every((cpu) => caches[cores[cpu]] === caches[cpu])).map((cores) =>
    CPUS.map((cpu): QueueInputs => ({ llcId: caches[cpu], coreId: cores[cpu] })),
  ),
);

interface Situation {
  readonly params: Params;
  readonly list: readonly number[];
  readonly bufferFull: number;
  /** Default: that of the tasks. */
  readonly traffic?: number;
  readonly topology?: readonly QueueInputs[];
}

/** Under these parameters, a level of n^2 above the baseline predicts n. */
const EXACT = { inclinationPpm: 1, window: 1 };

/** For a policy that does not follow the prediction: one full buffer is no contention, whatever the tasks. */
const BASELINE_PPM = MILLION / INTENSITIES[0];

/** Only the lowest intensity is not above a threshold for traffic. */
function thresholdsOf({ params }: Schema): Settings {
  const rates = params.filter((param) => roleOf(param) === "taskRate");
  return Object.fromEntries(rates.map(({ name }) => [name, INTENSITIES[0]]));
}

/** A policy that follows the prediction meets each one. Another meets each topology, with contention and without. */
function situationsFor(schema: Schema, { policy, settings }: Form, fixed: Settings): Situation[] {
  const { needsLevel, namesInputs } = policy;
  const exact = { ...EXACT, ...thresholdsOf(schema), baselinePpm: needsLevel ? 0 : BASELINE_PPM };
  const params = toCoreParams(
    checkParams({ ...settingsThatFit(exact, schema), ...settings, ...fixed }, schema),
  );
  const hasTopology =
    !needsLevel && namesInputs && schema.inputs.queue.some((name) => "namesCpu" in QUEUE_INPUTS[name]);
  const counts = needsLevel
    ? upTo(CPUS.length + 1).map((predicted) => ({ bufferFull: predicted ** 2, traffic: MILLION }))
    : schema.readsBufferFull
      ? [{ bufferFull: 1 }, { bufferFull: MILLION }]
      : [{ bufferFull: 0 }];
  const machines = hasTopology
    ? TOPOLOGIES.map((topology) => ({ list: [], topology }))
    : listsOf(listsCpus(schema) ? CPUS : []).map((list) => ({ list }));
  return machines.flatMap((machine) => counts.map((each) => ({ ...machine, params, ...each })));
}

const PLACEMENTS = upTo(MAX_TASKS + 1).reduce((sum, tasks) => sum + SEATS ** tasks, 0);

/** Placements are numbered in bijective base 9, a digit for each task, so fewer tasks come first. */
function intervalOf(
  structs: Structs,
  placement: number,
  { bufferFull, traffic, topology }: Situation,
): Interval {
  const tasksOn = CPUS.map((): Task[] => []);
  let total = 0;
  for (let rest = placement, pid = 1; rest > 0; rest = Math.floor((rest - 1) / SEATS), pid++) {
    const seat = (rest - 1) % SEATS;
    const cpu = seat % CPUS.length;
    const task = { pid, cpu, runtimeNs: DURATION_NS, traffic: INTENSITIES[Math.floor(seat / CPUS.length)] };
    tasksOn[cpu].push(structs.task(task, ANY_CPU, structs.memory()));
    total += task.traffic;
  }
  const queues = CPUS.map((cpu) => structs.queue(cpu, 0, topology?.[cpu], tasksOn[cpu]));
  return structs.interval(DURATION_NS, bufferFull, traffic ?? total, ONLINE, queues);
}

function* statesFrom(
  { structs, trial }: Kit,
  situations: readonly Situation[],
  start: number,
  end: number,
): Generator<Trial> {
  for (let number = start; number < end; number++) {
    const situation = situations[number % situations.length];
    const { params, list } = situation;
    const interval = intervalOf(structs, Math.floor(number / situations.length), situation);
    const state = structs.state();
    if (list.length > 0) state.intensive = list.slice();
    const origin = { position: number + 1, domain: 0, run: number, recorded: undefined };
    yield trial(params, state, interval, origin);
  }
}

/** Every state of 3 CPUs with up to 5 tasks of 3 intensities, in each situation of each variant. */
export function exhaustiveSource(shard?: Shard, kit: Kit = kitFor(), settings: Settings = {}): Source {
  const { schema } = kit;
  if (schema.limits.cpus < CPUS.length || schema.limits.tasks < MAX_TASKS)
    throw new InputError(
      `--exhaustive needs a model for at least ${CPUS.length} CPUs and ${MAX_TASKS} tasks`,
    );
  const situations = formsOf(schema, settings).flatMap((form) => situationsFor(schema, form, settings));
  const sourceOf = (start: number, end: number): Source => ({
    name: `--exhaustive${shardFlag(shard)}`,
    kind: "exhaustive",
    work: (end - start) / STATES_PER_WORK,
    parts: partsOf(start, end, PART_STATES, sourceOf),
    fractionDone: (taken) => taken / (end - start),
    trials: () => [statesFrom(kit, situations, start, end)],
  });
  return sourceOf(...rangeOf(PLACEMENTS * situations.length, shard));
}
