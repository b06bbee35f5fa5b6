// A step that writes each field before it reads it may find them wrong on both sides. Then a write that the C forgets shows.
import type { Step } from "../../../model/core/policy.js";
import { revisionOf } from "../../../model/records/stored.js";
import { FIRST_REVISION, type Field, type Schema, type ValueType } from "../../../model/schema/schema.js";
import { zeroOf } from "../../../model/schema/values.js";

function junkOf(type: ValueType): unknown {
  if (type.kind === "integer") return Math.min(77, type.max);
  if (type.kind === "enum") return type.values.at(1) ?? type.values[0];
  return type.kind === "boolean" ? true : zeroOf(type);
}

function assignments(owner: string, fields: readonly Field[]): string {
  return fields
    .filter(({ name, type }) => type.kind !== "list" && name !== "nextStepMs")
    .map(({ name, type }) => `${owner}.${name} = ${JSON.stringify(junkOf(type))};`)
    .join(" ");
}

/** For the shipped model, whose policies took that care in their first revisions. It is compiled, since it runs for every task. */
export function junkFiller(schema: Schema): (step: Step) => void {
  const { zeroed } = schema;
  const body = `${assignments("decision", zeroed.decision)} ${assignments("interval", zeroed.interval)}
    for (const queue of interval.queues) {
      ${assignments("queue", zeroed.queue)}
      for (const task of queue.tasks) { ${assignments("task", zeroed.task)} }
    }`;
  const fill = new Function("{ interval, decision }", body) as (step: Step) => void;
  return (step) => {
    if (revisionOf(schema, step.params) === FIRST_REVISION) fill(step);
  };
}
