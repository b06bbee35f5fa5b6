// The catalogue's inputs that a model declares. Each is a function in templates/inputs, named after it.
import { renderTemplate } from "../../host/templates.js";
import {
  inKernel,
  MOVE_INPUTS,
  SIDE_INPUTS,
  type SideInput,
  TASK_INPUTS,
  type TaskInput,
} from "../../model/schema/catalogue.js";
import type { Schema } from "../../model/schema/schema.js";
import { fieldOf } from "../model-copy/declarations.js";
import type { FieldLayout, Layout } from "../translator/layout.js";
import { formatOf } from "./c-text.js";
import type { TreeFeatures } from "./features.js";

export function inputsContext(layout: Layout, { inputs }: Schema, tree: TreeFeatures): object {
  const functions = new Map<string, string>();
  const call = (template: string, range: object, argument: string): string => {
    functions.set(template, renderTemplate(`inputs/${template}`, { ...range, tree }).trimEnd());
    return `sched_mlb_${template}(${argument})`;
  };
  const ofTask = (name: TaskInput): string => call(`task_${inKernel(name)}`, TASK_INPUTS[name], "p");
  const ofQueue = (name: SideInput, rq: string): string =>
    call(`rq_${inKernel(name)}`, SIDE_INPUTS[name], rq);
  const entry = (struct: string, name: string, value: string) => {
    const { cName: field, type } = fieldOf(layout, struct, name) as FieldLayout;
    // Lines the value up with those of the template's own fields.
    return {
      field,
      key: inKernel(name),
      value,
      format: formatOf(type),
      gap: field.length < 7 ? "\t\t" : "\t",
    };
  };

  const task = inputs.task.map((name) => entry("Task", name, ofTask(name)));
  const queue = inputs.queue.map((name) => entry("Runqueue", name, ofQueue(name, "cpu_rq(cpu)")));
  const move = inputs.move.map((name) => {
    const part = MOVE_INPUTS[name];
    if (part.of === "task") return entry("Move", name, ofTask(part.input));
    const value = ofQueue(part.input, part.of === "from" ? "src" : "dst");
    return entry(
      "Move",
      name,
      name === "toWeight" ? `sched_mlb_add_weights(${value}, src, detached)` : value,
    );
  });
  // Tasks that are on their way count towards the destination's weight.
  const weighsDetached = inputs.move.includes("toWeight");
  if (weighsDetached) ofTask("weight");
  return { task, queue, move, weighsDetached, functions: [...functions.values()] };
}
