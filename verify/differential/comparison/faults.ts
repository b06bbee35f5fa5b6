import { isDeepStrictEqual } from "node:util";
import type { Breach } from "../../../model/balancer/invariants.js";
import { type Core, schemaOf } from "../../../model/balancer/shipped-core.js";
import { ModelFailure } from "../../../model/basics/errors.js";
import { type Fields, isFields } from "../../../model/basics/value-checks.js";
import type { Step } from "../../../model/core/policy.js";
import { movesTasks } from "../../../model/records/actions.js";
import { fromCoreDecision } from "../../../model/records/core-conversion.js";
import type { Action, Decision } from "../../../model/records/types.js";
import { namesOf } from "../../../model/schema/catalogue.js";
import { listsCpus, type Schema } from "../../../model/schema/schema.js";
import type { Death } from "../backends/harness.js";
import type { Reply } from "../wire/codec.js";
import type { Difference, Fault } from "./result.js";

const KEPT_DIFFERENCES = 20;

export function fieldDifferences(prefix: string, model: object, other: unknown): Difference[] {
  const others: Fields = isFields(other) ? other : {};
  return Object.entries(model)
    .filter(
      ([name, value]) => name !== "queues" && name !== "tasks" && !isDeepStrictEqual(value, others[name]),
    )
    .map(([name, value]) => ({ field: `${prefix}${name}`, model: value, other: others[name] }));
}

/** A reply has only what the core writes, so the names of runqueues and tasks come from the request. */
function stepDifferences(request: Step, model: Step, c: Step): Difference[] {
  const differences = [
    ...fieldDifferences("decision.", model.decision, c.decision),
    ...fieldDifferences("state.", model.state ?? {}, c.state),
    ...fieldDifferences("interval.", model.interval ?? {}, c.interval),
  ];
  for (const [index, { cpu, tasks }] of request.interval.queues.entries()) {
    const [ours, theirs] = [model, c].map(({ interval }) => interval?.queues?.[index]);
    differences.push(...fieldDifferences(`CPU ${cpu}: `, ours ?? {}, theirs));
    for (const [place, { pid }] of tasks.entries())
      differences.push(
        ...fieldDifferences(`task ${pid}: `, ours?.tasks?.[place] ?? {}, theirs?.tasks?.[place]),
      );
  }
  return differences.slice(0, KEPT_DIFFERENCES);
}

/** Nothing if the C overran one of its lists. */
export function decisionOf(step: Step, schema: Schema): Decision | undefined {
  const isWhole =
    Array.isArray(step.decision.actions) && (!listsCpus(schema) || Array.isArray(step.state.intensive));
  return isWhole ? fromCoreDecision(step, schema) : undefined;
}

export function decisionFault(request: Step, model: Step, c: Step, schema: Schema): Fault {
  return {
    kind: "decision",
    message: "the C and the model differ",
    model: decisionOf(model, schema),
    other: decisionOf(c, schema),
    differences: stepDifferences(request, model, c),
  };
}

export function deathFault({ kind, log }: Death, model?: Decision): Fault {
  const message = kind === "crash" ? "the C crashed" : "the C did not return: an endless loop or a deadlock";
  return { kind, message, model, differences: [], log: log || undefined };
}

function sameAction(one: Action, other: Action): boolean {
  if (!movesTasks(one) || !movesTasks(other))
    return !movesTasks(one) && one.op === other.op && one.cpu === other.cpu;
  const isSameKind =
    one.op === "swap" ? other.op === "swap" && one.withPid === other.withPid : one.op === other.op;
  return isSameKind && one.pid === other.pid && one.from === other.from && one.to === other.to;
}

function sameItems<Item>(
  ours: readonly Item[],
  theirs: readonly Item[],
  same: (a: Item, b: Item) => boolean,
) {
  return ours.length === theirs.length && ours.every((item, index) => same(item, theirs[index]));
}

/** Field by field, since a recorded decision may have fields that this version does not know. */
export function recordedFault(step: Step, recorded: Decision, schema: Schema): Fault | undefined {
  const model = fromCoreDecision(step, schema);
  const fields = namesOf<keyof Decision>(model).filter((name) => {
    if (name === "actions") return !sameItems(model.actions, recorded.actions, sameAction);
    if (name !== "intensive" || !recorded.intensive) return model[name] !== recorded[name];
    return !sameItems(model.intensive, recorded.intensive, (one, other) => one === other);
  });
  if (schema.asksForSteps && model.nextStepMs === undefined && recorded.nextStepMs) fields.push("nextStepMs");
  if (fields.length === 0) return undefined;
  return {
    kind: "recorded",
    message: "the model and the C agree, but the trace records another decision",
    model,
    other: recorded,
    differences: fields.map((name) => ({
      field: `decision.${name}`,
      model: model[name],
      other: recorded[name],
    })),
  };
}

export function invariantFault(step: Step, { statement, action }: Breach, core: Core): Fault {
  const place = action && core.watch?.originOf(action);
  const message = `the model broke an invariant${place ? `, with the action made at ${place}` : ""}: ${statement}`;
  return { kind: "invariant", message, place, model: decisionOf(step, schemaOf(core)), differences: [] };
}

/** Where the two sides' watches tell different stories. */
export function watchFault(kind: "decision" | "veto", model: Reply, c: Reply): Fault | undefined {
  if (model.failedAt !== c.failedAt) {
    const [ours, theirs] = [model, c].map(({ failedAt }) =>
      failedAt === undefined ? "does not fail" : `fails at ${failedAt}`,
    );
    const differences = [{ field: "failedAt", model: model.failedAt, other: c.failedAt }];
    return { kind, message: `the model ${ours}, and the C ${theirs}`, place: model.failedAt, differences };
  }
  if (!isDeepStrictEqual(model.value, c.value)) return undefined;
  const differences = [{ field: "spent", model: model.spent, other: c.spent }];
  return { kind, message: "the C and the model draw differently on the budget", differences };
}

export function modelFault(error: RangeError): Fault {
  if (error instanceof ModelFailure)
    return { kind: "model-error", message: error.message, place: error.place, differences: [] };
  return { kind: "model-error", message: `the model failed by itself: ${error.message}`, differences: [] };
}
