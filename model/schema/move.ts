// The veto's question, field by field. The kernel's glue and the simulator both put it together from this.
//
// It is asked only about a task that was in the last step of its node, for a move within that node. A task
// has the mark that the step left on it, tracked or not.
import { MOVE_INPUTS, type MoveInput, type MovePart } from "./catalogue.js";
import type { MoveBasic, Schema } from "./schema.js";

/** A field of the model's own `Task` or `Runqueue`, as the last step left it. */
export type Marking =
  { readonly of: "task"; readonly left: "mark" } | { readonly of: "from" | "to"; readonly left: "intensive" };

/** The runnable tasks of a side. The source's include the task, and the destination's those on their way. */
export interface TaskCount {
  readonly of: "from" | "to";
  readonly input: "tasks";
}

/** What a `Move` may have besides the catalogue's inputs. */
export const MOVE_BASICS = {
  mark: { of: "task", left: "mark" },
  fromIntensive: { of: "from", left: "intensive" },
  toIntensive: { of: "to", left: "intensive" },
  fromTasks: { of: "from", input: "tasks" },
  toTasks: { of: "to", input: "tasks" },
} as const satisfies Record<MoveBasic, Marking | TaskCount>;

export type MoveField = MoveBasic | MoveInput;
export type MoveSource = Marking | TaskCount | MovePart;

export function fieldsOfMove({ inputs, veto = [] }: Schema): [MoveField, MoveSource][] {
  return [
    ...veto.map((name): [MoveField, MoveSource] => [name, MOVE_BASICS[name]]),
    ...inputs.move.map((name): [MoveField, MoveSource] => [name, MOVE_INPUTS[name]]),
  ];
}
