// The catalogue's inputs. Only those that a model declares are drawn, so the others cost it nothing.
import type { QueueInputs, TaskInputs } from "../../../model/records/types.js";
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

/** Draws from a few values, so that they are often equal. Nothing stands for the flat machine's. */
export function inputStyle(dice: Dice, input: Input, edges: Edges): () => number | undefined {
  const { min, max } = rangeOf(input, edges.schema.limits.cpus);
  const values = upTo(dice.between(1, 4)).map(() => edges.anyIn(dice, min, max));
  const flatShare = dice.pick([0, 0.5, 0.5, 0.8, 1]);
  return () => (dice.chance(flatShare) ? undefined : dice.pick(values));
}

export function taskInputStyle(dice: Dice, edges: Edges): () => TaskInputs {
  const styles = edges.schema.inputs.task.map(
    (name) => [name, inputStyle(dice, TASK_INPUTS[name], edges)] as const,
  );
  return () => {
    const inputs: Partial<Record<TaskInput, number>> = {};
    for (const [name, draw] of styles) inputs[name] = draw();
    return inputs;
  };
}

/** For each CPU, the first of its group. Groups are consecutive or interleaved, as machines number them. */
function groups(dice: Dice, cpus: readonly number[]): number[] {
  const size = dice.pick([1, 2, 2, 3, 4, 8, Math.ceil(cpus.length / 2), cpus.length]);
  const isInterleaved = dice.chance(0.3);
  return cpus.map((_, index) => cpus[isInterleaved ? index % size : index - (index % size)]);
}

export function drawQueueInputs(dice: Dice, edges: Edges, cpus: readonly number[]): Map<number, QueueInputs> {
  const inputs = cpus.map((): Partial<Record<QueueInput, number>> => ({}));
  for (const name of edges.schema.inputs.queue) {
    const input: Input = QUEUE_INPUTS[name];
    const values =
      input.namesCpu && dice.chance(0.8) ? groups(dice, cpus) : cpus.map(inputStyle(dice, input, edges));
    for (let index = 0; index < cpus.length; index++) inputs[index][name] = values[index];
  }
  return new Map(cpus.map((cpu, index) => [cpu, inputs[index]]));
}
