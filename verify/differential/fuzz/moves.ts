import type { Move } from "../../../model/core/policy.js";
import { U32_MAX } from "../../../model/core/subset.js";
import { MOVE_INPUTS, type MoveInput, namesOf, rangeOf } from "../../../model/schema/catalogue.js";
import type { Schema } from "../../../model/schema/schema.js";
import { Dice } from "./dice.js";
import { constantsIn, Edges } from "./edges.js";
import { clamp } from "./numbers.js";

const FEW_TASKS = Array.from({ length: 9 }, (_, count) => count);
/** Around the edges of the integer types, where a narrower one would wrap. */
const EDGES = [2 ** 7, 2 ** 8, 2 ** 15, 2 ** 16, 2 ** 31].flatMap((edge) => [edge - 1, edge, edge + 1]);
const TASK_COUNTS = [...FEW_TASKS, ...EDGES, U32_MAX - 1, U32_MAX];

const SIGNS = [0, 0, 0, 1, -1];

interface Range {
  readonly name: MoveInput;
  readonly min: number;
  readonly max: number;
}

function countPairs(schema: Schema): [from: number, to: number][] {
  const pairs = TASK_COUNTS.flatMap((from) => TASK_COUNTS.map((to): [number, number] => [from, to]));
  for (let to = FEW_TASKS.length - 1; to < 126; to++) pairs.push([to + 1, to], [to + 2, to]);
  for (const constant of constantsIn(schema, FEW_TASKS.length, U32_MAX - 2)) {
    for (const count of [constant - 1, constant, constant + 1])
      pairs.push([count, 0], [count + 1, 1], [1, count], [count, count]);
  }
  return pairs.sort((one, other) => Math.max(...one) - Math.max(...other));
}

/** How often a move is tried. With inputs to draw, the usual counts are tried most. */
function triesOf({ inputs }: Schema, mostTasks: number): number {
  return inputs.move.length > 0 && mostTasks < FEW_TASKS.length ? 8 : 1;
}

/** The sides often agree, or differ by one or by the task itself, since that is where a veto turns. */
function drawInputs(
  dice: Dice,
  edges: Edges,
  ranges: readonly Range[],
  move: Partial<Record<MoveInput, number>>,
): void {
  const earlier = [0];
  for (const { name, min, max } of ranges) {
    const near = earlier[earlier.length - 1] + dice.pick(SIGNS) * dice.pick([1, dice.pick(earlier)]);
    const value = dice.chance(0.5) ? clamp(near, min, max) : edges.anyIn(dice, min, max);
    move[name] = value;
    earlier.push(value);
  }
}

/** Every way to give the marks and flags that the veto is told. */
function markingsOf({ veto = [], marks }: Schema): object[] {
  const choices = { mark: marks, fromIntensive: [false, true], toIntensive: [false, true] };
  return namesOf(choices)
    .filter((name) => veto.includes(name))
    .reduce<object[]>(
      (earlier, name) =>
        earlier.flatMap((each) => choices[name].map((value) => ({ ...each, [name]: value }))),
      [{}],
    );
}

/** Every move with 0 to 8 tasks a side, and then larger counts at the ends of types and at the model's constants. */
export function* movesFor(schema: Schema): Generator<Move> {
  if (schema.veto === undefined) return;
  const dice = new Dice(1, 0);
  const edges = new Edges(schema);
  const markings = markingsOf(schema);
  const ranges = schema.inputs.move.map((name) => ({
    name,
    ...rangeOf(MOVE_INPUTS[name], schema.limits.cpus),
  }));
  // A copy that adds no field is far quicker to make.
  const blanks = markings.map((marking) =>
    Object.fromEntries([
      ...Object.entries(marking),
      ...["fromTasks", "toTasks", ...schema.inputs.move].map((name) => [name, 0]),
    ]),
  );
  for (const [fromTasks, toTasks] of countPairs(schema)) {
    for (const blank of blanks) {
      for (let left = triesOf(schema, Math.max(fromTasks, toTasks)); left > 0; left--) {
        const move = { ...blank };
        move.fromTasks = fromTasks;
        move.toTasks = toTasks;
        drawInputs(dice, edges, ranges, move);
        yield move as Move;
      }
    }
  }
}
