import type { Core } from "../../model/balancer/shipped-core.js";
import type { Field, Schema } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { zeroOf } from "../../model/schema/values.js";

function fill(struct: object, fields: readonly Field[]): void {
  for (const { name, type } of fields) (struct as Record<string, unknown>)[name] ??= zeroOf(type);
}

/** A program may call a copy's core with the shipped model's structs, which lack what the copy added. */
export function withAddedFields(core: Core, { zeroed }: Schema): Core {
  const added = (["state", "interval", "decision", "queue", "task"] as const).map((struct) =>
    zeroed[struct].filter(({ name }) => SHIPPED_SCHEMA.zeroed[struct].every((known) => known.name !== name)),
  );
  if (added.flat().length === 0) return core;
  const [ofState, ofInterval, ofDecision, ofQueue, ofTask] = added;
  return {
    ...core,
    smoothPrediction(params, state, raw) {
      fill(state, ofState);
      return core.smoothPrediction(params, state, raw);
    },
    balance(params, state, interval, decision) {
      fill(state, ofState);
      fill(interval, ofInterval);
      fill(decision, ofDecision);
      for (const queue of interval.queues) {
        fill(queue, ofQueue);
        for (const task of queue.tasks) fill(task, ofTask);
      }
      core.balance(params, state, interval, decision);
    },
  };
}
