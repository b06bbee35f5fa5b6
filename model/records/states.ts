// The state that a run starts from.
import { type Fields, fields, list, refuse, wholeNumber } from "../basics/value-checks.js";
import { MAX_PID } from "../schema/catalogue.js";
import { keyOf, listsCpus, policyOf, type Schema } from "../schema/schema.js";
import { checkFields, isZero } from "../schema/values.js";
import type { DomainState, Params } from "./types.js";
import { MAX_DOMAINS } from "./validation.js";

function checkMemories(value: unknown, schema: Schema, place: string): Record<string, Fields> {
  return Object.fromEntries(
    Object.entries(fields(value, place)).map(([pid, memory]) => [
      wholeNumber(/^(0|[1-9]\d*)$/.test(pid) ? Number(pid) : pid, `${place}: a pid`, 0, MAX_PID),
      checkFields(memory, schema.memory, `${place}.${pid}`),
    ]),
  );
}

/** A policy does not touch what only the others keep, so that is left out for as long as it is zero. */
export function withoutOthersZeros(
  state: DomainState,
  params: Pick<Params, "variant">,
  schema: Schema,
): DomainState {
  const { othersKeys = [] } = policyOf(schema, params);
  const kept: Record<string, unknown> = { ...state };
  for (const field of schema.state) {
    const key = keyOf(field, "name");
    const isRequired = key === "intensive" || (key === "window" && schema.hasEquations);
    if (othersKeys.includes(key) && !isRequired && isZero(kept[key], field.type)) delete kept[key];
  }
  if (othersKeys.includes("taskMemory")) {
    const type = { kind: "struct", fields: schema.memory } as const;
    const memories = Object.entries(state.taskMemory ?? {}).filter(([, memory]) => !isZero(memory, type));
    if (memories.length > 0) kept.taskMemory = Object.fromEntries(memories);
    else delete kept.taskMemory;
  }
  return kept as unknown as DomainState;
}

function checkState(state: Fields, params: Params, schema: Schema, place: string): DomainState {
  const domain = wholeNumber(state.domain, `${place}.domain`, 0, MAX_DOMAINS - 1);
  if (schema.hasEquations) list(state.window, `${place}.window`, params.window);
  if (listsCpus(schema)) list(state.intensive, `${place}.intensive`, Infinity);
  const checked = {
    domain,
    ...checkFields(state, schema.state, place, (field) => keyOf(field, "name")),
  } as DomainState;
  const seen = new Set<number>();
  const repeated = checked.intensive?.find((cpu) => seen.size === seen.add(cpu).size);
  if (repeated !== undefined) refuse(`${place}.intensive`, `CPU ${repeated} appears twice`);
  if (schema.memory.length === 0 || state.taskMemory === undefined) return checked;
  return { ...checked, taskMemory: checkMemories(state.taskMemory, schema, `${place}.taskMemory`) };
}

/** What the model does not declare is left out, and what it added is zero unless it is given. */
export function checkStates(value: unknown, params: Params, schema: Schema): DomainState[] {
  const domains = new Set<number>();
  return list(value, "state", MAX_DOMAINS).map((item, index) => {
    const state = checkState(fields(item, `state[${index}]`), params, schema, `state[${index}]`);
    if (domains.has(state.domain)) refuse(`state[${index}].domain`, `domain ${state.domain} appears twice`);
    domains.add(state.domain);
    return withoutOthersZeros(state, params, schema);
  });
}

/** A model that has no use for the window may give it less room than its parameter asks for. */
export function windowCapacityOf({ state, hasEquations }: Schema): number {
  const type = hasEquations ? state.find(({ name }) => name === "window")?.type : undefined;
  return type?.kind === "list" ? type.max : 0;
}

/** After the window has been shortened, the next step would drop what is left out here. */
export function fittedToWindow(
  states: readonly DomainState[],
  params: Params,
  schema: Schema,
): readonly DomainState[] {
  if (!schema.hasEquations) return states;
  return states.map((state) => ({ ...state, window: state.window.slice(-params.window) }));
}
