// The catalogue's inputs. Only those that a model declares are drawn, so the others cost it nothing.
import type { QueueInputs } from "../../../model/records/types.js";
import {
  type Input,
  QUEUE_INPUTS,
  type QueueInput,
  rangeOf,
  TASK_INPUTS,
  type TaskInput,
} from "../../../model/schema/catalogue.js";
import type { Dice } from "./dice.js";
import type { Edges } from "./edges.js";
import { upTo } from "./numbers.js";

export type DrawnInputs = Record<TaskInput, number | undefined>;

/** Draws from a few values, so that they are often equal. Nothing stands for the flat machine's. */
export function inputStyle(dice: Dice, input: Input, edges: Edges): () => number | undefined {
  const { min, max } = rangeOf(input, edges.schema.limits.cpus);
  const values = upTo(dice.between(1, 4)).map(() => edges.anyIn(dice, min, max));
  const flatShare = dice.pick([0, 0.5, 0.5, 0.8, 1]);
  return () => (dice.chance(flatShare) ? undefined : dice.pick(values));
}

/** The inputs are named one by one, here and below, since a computed name is slow. */
export function taskInputStyle(dice: Dice, edges: Edges): () => DrawnInputs {
  const styles: Partial<Record<TaskInput, () => number | undefined>> = {};
  for (const name of edges.schema.inputs.task) styles[name] = inputStyle(dice, TASK_INPUTS[name], edges);
  const { nice, weight, tgid, runnablePercent, awakePercent } = styles;
  return () => ({
    nice: nice?.(),
    weight: weight?.(),
    tgid: tgid?.(),
    runnablePercent: runnablePercent?.(),
    awakePercent: awakePercent?.(),
  });
}

/** For each CPU, the first of its group. Groups are consecutive or interleaved, as machines number them. */
function groups(dice: Dice, cpus: readonly number[]): number[] {
  const size = dice.pick([1, 2, 2, 3, 4, 8, Math.ceil(cpus.length / 2), cpus.length]);
  const isInterleaved = dice.chance(0.3);
  return cpus.map((_, index) => cpus[isInterleaved ? index % size : index - (index % size)]);
}

/** For each of the CPUs, in their order. */
export function drawQueueInputs(dice: Dice, edges: Edges, cpus: readonly number[]): QueueInputs[] {
  const drawn: Partial<Record<QueueInput, (number | undefined)[]>> = {};
  for (const name of edges.schema.inputs.queue) {
    const input: Input = QUEUE_INPUTS[name];
    drawn[name] =
      input.namesCpu && dice.chance(0.8) ? groups(dice, cpus) : cpus.map(inputStyle(dice, input, edges));
  }
  const { llcId, coreId, capacity, traffic, busyNs } = drawn;
  return cpus.map(
    (_, at): Record<QueueInput, number | undefined> => ({
      llcId: llcId?.[at],
      coreId: coreId?.[at],
      capacity: capacity?.[at],
      traffic: traffic?.[at],
      busyNs: busyNs?.[at],
    }),
  );
}
