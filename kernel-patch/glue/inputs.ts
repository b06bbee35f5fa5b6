// The catalogue's inputs that a model declares. Each is a function in templates/inputs, named after it.
import { renderTemplate } from "../../host/templates.js";
import {
  inKernel,
  QUEUE_INPUTS,
  type QueueInput,
  SIDE_INPUTS,
  type SideInput,
  TASK_INPUTS,
  type TaskInput,
} from "../../model/schema/catalogue.js";
import { fieldsOfMove, type MoveSource } from "../../model/schema/move.js";
import type { Schema } from "../../model/schema/schema.js";
import { fieldOf } from "../model-copy/declarations.js";
import type { FieldLayout, Layout } from "../translator/layout.js";
import { formatOf } from "./c-text.js";
import type { TreeFeatures } from "./features.js";

/** The inputs that are counted over an interval, and where the snapshot has their counts. The others are read off a task or a runqueue. */
const COUNTS: Readonly<Partial<Record<TaskInput | QueueInput, string>>> = {
  awakePercent: "&sums",
  traffic: "report",
  busyNs: "report, interval",
};

/** What the accounting must keep for a model's inputs. */
export function countsContext({
  inputs,
}: Schema): Record<"countsWaits" | "countsBusy" | "timesIntervals", boolean> {
  const countsWaits = inputs.task.includes("awakePercent");
  const countsBusy = inputs.queue.includes("busyNs");
  return { countsWaits, countsBusy, timesIntervals: countsWaits || countsBusy };
}

export function inputsContext(layout: Layout, schema: Schema, tree: TreeFeatures): object {
  const { inputs } = schema;
  const functions = new Map<string, string>();
  const call = (template: string, range: object, argument: string): string => {
    functions.set(template, renderTemplate(`inputs/${template}`, { ...range, tree }).trimEnd());
    return `sched_mlb_${template}(${argument})`;
  };
  const ofTask = (name: TaskInput): string =>
    call(`task_${inKernel(name)}`, TASK_INPUTS[name], COUNTS[name] ?? "p");
  const ofQueue = (name: QueueInput): string =>
    call(`rq_${inKernel(name)}`, QUEUE_INPUTS[name], COUNTS[name] ?? "cpu_rq(cpu)");
  const ofSide = (name: SideInput, rq: string): string => call(`rq_${inKernel(name)}`, SIDE_INPUTS[name], rq);
  const ofMove = (source: MoveSource): string => {
    if ("left" in source)
      return `READ_ONCE(${source.of === "task" ? "p->mlb." : `${source.of}->`}${source.left})`;
    if (source.of === "task") return ofTask(source.input);
    const rq = source.of === "from" ? "src" : "dst";
    if (source.input === "tasks")
      return `sched_mlb_nr_competing(${rq})${rq === "dst" ? " + sched_mlb_nr_arriving(detached)" : ""}`;
    const value = ofSide(source.input, rq);
    return rq === "dst" && source.input === "weight"
      ? `sched_mlb_add_weights(${value}, src, detached)`
      : value;
  };
  const entry = (struct: string, name: string, value: string) => {
    const field = inKernel(name);
    const { type } = fieldOf(layout, struct, name) as FieldLayout;
    return { field, value, format: formatOf(type), gap: field.length < 7 ? "\t\t" : "\t" };
  };

  const task = inputs.task.map((name) => entry("Task", name, ofTask(name)));
  const queue = inputs.queue.map((name) => entry("Runqueue", name, ofQueue(name)));
  const move = fieldsOfMove(schema).map(([name, source]) => entry("Move", name, ofMove(source)));
  // Tasks that are on their way count towards the destination's weight.
  const weighsDetached = inputs.move.includes("toWeight");
  if (weighsDetached) ofTask("weight");
  return {
    task,
    queue,
    move,
    weighsDetached,
    functions: [...functions.values()],
  };
}
