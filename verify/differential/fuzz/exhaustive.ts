import { MILLION } from "../../../model/core/limits.js";
import { type Interval, type Params, Variant } from "../../../model/core/types.js";
import { ANY_CPU, newQueue, newTask } from "../../../model/records/core-conversion.js";
import { DEFAULT_PARAMS } from "../../../model/records/params.js";
import { newTrial, type Source, type Trial } from "../trials/trial.js";
import { setOf } from "./cpus.js";
import { upTo } from "./numbers.js";
import { rangeOf, type Shard, shardFlag } from "./shard.js";

const CPUS = [0, 1, 2];
const ONLINE = setOf(CPUS);
const MAX_TASKS = 5;
/** Evenly spaced, so that loads tie and the middle one can be the average. */
const INTENSITIES = [1000, 2000, 3000];
/** The ways to give one task a CPU and an intensity. */
const SEATS = CPUS.length * INTENSITIES.length;
/** With a runtime of a millisecond, a task's traffic is its intensity. */
const DURATION_NS = MILLION;

/** Every ordering of every subset. */
function listsOf(cpus: readonly number[]): number[][] {
  const longer = cpus.flatMap((cpu) =>
    listsOf(cpus.filter((other) => other !== cpu)).map((rest) => [cpu, ...rest]),
  );
  return [[], ...longer];
}

/** What each placement of the tasks is tried with. Under these parameters, a level of n^2 predicts n. */
const SETTINGS = Object.values(Variant).flatMap((variant) => {
  const params: Params = { ...DEFAULT_PARAMS, inclinationPpm: 1, baselinePpm: 0, window: 1, variant };
  return listsOf(CPUS).flatMap((list) =>
    upTo(CPUS.length + 1).map((predicted) => ({ params, list, predicted })),
  );
});

const PLACEMENTS = upTo(MAX_TASKS + 1).reduce((sum, tasks) => sum + SEATS ** tasks, 0);

/** Placements are numbered in bijective base 9, a digit for each task, so fewer tasks come first. */
function intervalOf(placement: number, predicted: number): Interval {
  const queues = CPUS.map(newQueue);
  for (let rest = placement, pid = 1; rest > 0; rest = Math.floor((rest - 1) / SEATS), pid++) {
    const seat = (rest - 1) % SEATS;
    const cpu = seat % CPUS.length;
    queues[cpu].tasks.push(
      newTask(pid, cpu, DURATION_NS, INTENSITIES[Math.floor(seat / CPUS.length)], ANY_CPU),
    );
  }
  return { durationNs: DURATION_NS, bufferFull: predicted ** 2, traffic: MILLION, online: ONLINE, queues };
}

function* statesFrom(start: number, end: number): Generator<Trial> {
  for (let number = start; number < end; number++) {
    const { params, list, predicted } = SETTINGS[number % SETTINGS.length];
    const interval = intervalOf(Math.floor(number / SETTINGS.length), predicted);
    const origin = { position: number + 1, domain: 0, run: number, recorded: undefined };
    yield newTrial(params, { window: [], intensive: list.slice() }, interval, origin);
  }
}

/** Every state of 3 CPUs with up to 5 tasks of 3 intensities: each list, prediction and variant. */
export function exhaustiveSource(shard?: Shard): Source {
  const [start, end] = rangeOf(PLACEMENTS * SETTINGS.length, shard);
  return {
    name: `--exhaustive${shardFlag(shard)}`,
    kind: "exhaustive",
    fractionDone: (taken) => taken / (end - start),
    trials: () => [statesFrom(start, end)],
  };
}
