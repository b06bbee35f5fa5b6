// What a copy of the model may change about its types, and how mlb then calls it.
import type { Core } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import type { FieldLayout, Layout, TypeLayout } from "../translator/layout.js";

function fieldsOf(layout: Layout, struct: string): readonly FieldLayout[] {
  return layout.structs.find(({ name }) => name === struct)?.fields ?? [];
}

function membersOf(layout: Layout, enumeration: string): string[] {
  return layout.enums.find(({ name }) => name === enumeration)?.members.map(({ value }) => value) ?? [];
}

function addedFields(copy: Layout, shipped: Layout, struct: string): FieldLayout[] {
  const known = new Set(fieldsOf(shipped, struct).map(({ name }) => name));
  return fieldsOf(copy, struct).filter(({ name }) => !known.has(name));
}

/** The structs that mlb and the kernel glue build for the core. */
const BUILT_BY_CALLER = ["Params", "State", "Interval", "Runqueue", "Task", "Decision", "Move"];

function startsAtZero(type: TypeLayout): boolean {
  if (type.kind === "integer") return type.min <= 0 && type.max >= 0;
  return type.kind === "boolean" || type.kind === "enum" || type.kind === "list";
}

function interfaceProblems(copy: Layout, shipped: Layout): string[] {
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const problems: string[] = [];
  for (const { name, parameters, returns } of shipped.functions) {
    const own = copy.functions.find((candidate) => candidate.name === name);
    const types = parameters.map(({ type }) => type);
    if (!same([own?.parameters.map(({ type }) => type), own?.returns], [types, returns])) {
      problems.push(`index.ts must export ${name}, with the types that mlb init gave it`);
    }
  }
  for (const struct of [...BUILT_BY_CALLER, "Action"]) {
    for (const field of fieldsOf(shipped, struct)) {
      const own = fieldsOf(copy, struct).find(({ name }) => name === field.name);
      if (!same(own, field)) problems.push(`${struct}.${field.name} must stay as mlb init declared it`);
    }
  }
  for (const struct of BUILT_BY_CALLER) {
    for (const { name, readonly, type } of addedFields(copy, shipped, struct)) {
      if (readonly || struct === "Params" || struct === "Move") {
        problems.push(`${struct}.${name} is a new input, which no trace or kernel supplies; use a constant`);
      } else if (!startsAtZero(type)) {
        problems.push(`${struct}.${name} starts out zeroed, so its type must allow that`);
      }
    }
  }
  for (const name of ["Variant", "Mark", "Op", "Stop"]) {
    const members = membersOf(shipped, name);
    const own = membersOf(copy, name);
    if (!same(name === "Stop" ? own.slice(0, members.length) : own, members)) {
      problems.push(
        `enum ${name} must keep its members and their order${name === "Stop" ? "; add new ones last" : ""}`,
      );
    }
  }
  return problems;
}

function zeroOf(type: TypeLayout, layout: Layout): unknown {
  if (type.kind === "enum") return membersOf(layout, type.name)[0];
  if (type.kind === "list") return [];
  return type.kind === "boolean" ? false : 0;
}

/** Gives the fields that a copy added the zeros that they start with in C. */
function withAddedFields(core: Core, copy: Layout, shipped: Layout): Core {
  const added = new Map(BUILT_BY_CALLER.map((struct) => [struct, addedFields(copy, shipped, struct)]));
  if ([...added.values()].every((fields) => fields.length === 0)) return core;
  const fill = (struct: string, value: object): void => {
    for (const { name, type } of added.get(struct) ?? [])
      (value as Record<string, unknown>)[name] ??= zeroOf(type, copy);
  };
  return {
    ...core,
    smoothPrediction(params, state, raw) {
      fill("State", state);
      return core.smoothPrediction(params, state, raw);
    },
    balance(params, state, interval, decision) {
      fill("State", state);
      fill("Interval", interval);
      fill("Decision", decision);
      for (const queue of interval.queues) {
        fill("Runqueue", queue);
        for (const task of queue.tasks) fill("Task", task);
      }
      core.balance(params, state, interval, decision);
    },
  };
}

/** The exports of a copy as a `Core`, if the copy still has the types that mlb and the glue rely on. */
export function coreOfCopy(directory: string, exports: unknown, copy: Layout, shipped: Layout): Core {
  const problems = interfaceProblems(copy, shipped);
  if (problems.length > 0)
    throw new InputError(problems.map((problem) => `${directory}: ${problem}`).join("\n"));
  return withAddedFields({ ...(exports as Core), stops: membersOf(copy, "Stop") }, copy, shipped);
}
