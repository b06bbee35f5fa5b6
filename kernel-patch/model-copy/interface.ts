// Whether mlb and the kernel can call a model: it has all of the contract, and asks only for what they supply.
import { InputError } from "../../model/basics/errors.js";
import { OPS } from "../../model/records/actions.js";
import { rangeOf } from "../../model/schema/catalogue.js";
import { MOVE_BASICS } from "../../model/schema/move.js";
import type { Param, Schema } from "../../model/schema/schema.js";
import { checkScalar } from "../../model/schema/values.js";
import type { FieldLayout, Layout, Place, StructLayout, TypeLayout } from "../translator/layout.js";
import {
  CATALOGUE,
  holding,
  isNamesake,
  isSupplied,
  KERNEL_PARAM_NAMES,
  MAX_MEMORY_VALUES,
  OF_EQUATIONS,
  OPTIONAL_ENTRIES,
  RESULTS,
  STEP_ARGUMENTS,
  SUPPLIED,
  TAKEN_FIGURE_NAMES,
  TAKEN_PARAM_NAMES,
  U32,
} from "./contract.js";
import {
  dataOf,
  entryOf,
  enumOf,
  fieldOf,
  fieldsOf,
  holdsPointer,
  isPointer,
  memoryOf,
  type Remark,
  sizeOf,
  stepArgumentsOf,
  structOf,
} from "./declarations.js";
import { tagProblems } from "./policy-docs.js";
import { boundsOf, hasEquations, limitsOf, paramsOf } from "./schema.js";

const INDEX: Place = { file: "index.ts", line: 1, column: 1 };

const CATALOGUE_TEXT = Object.entries(CATALOGUE)
  .map(([struct, inputs]) => `on ${struct}, ${Object.keys(inputs).join(", ")}`)
  .join("; ");

function* entryProblems(layout: Layout): Generator<Remark> {
  const [balance, taken] = [entryOf(layout, "balance"), stepArgumentsOf(layout)];
  const expected = STEP_ARGUMENTS.filter((name, index) => index >= 2 || taken.includes(name));
  if (balance?.returns.kind !== "void" || taken.join() !== expected.join()) {
    const message =
      "index.ts must export balance(params: Params, state: State, interval: Interval, decision: Decision): void, " +
      "where params and state may be left out";
    yield { place: balance?.place ?? INDEX, message };
  }
  for (const [name, needs] of Object.entries(OPTIONAL_ENTRIES)) {
    const own = entryOf(layout, name);
    const types = own ? [...own.parameters.map(({ type }) => type), own.returns] : [];
    if (!own || (types.length === needs.length && needs.every((need, index) => need.isMet(types[index]))))
      continue;
    const whats = needs.map(({ what }) => what);
    yield {
      place: own.place,
      message: `mlb calls ${name}, so it must take ${whats.slice(0, -1).join("; ")}, and return ${whats.at(-1)}`,
    };
  }
  const place = entryOf(layout, "vetoesMove")?.localList;
  if (place)
    yield {
      place,
      message:
        "the veto runs on many CPUs at once, so it has no room for a local list; write a loop with an `if`",
    };
}

function* contractProblems(layout: Layout): Generator<Remark> {
  const required = hasEquations(layout) ? OF_EQUATIONS : {};
  for (const table of [SUPPLIED, RESULTS, required]) {
    for (const [name, needs] of Object.entries(table)) {
      for (const [field, need] of Object.entries(needs)) {
        const own = fieldOf(layout, name, field);
        if (own && isNamesake(name, own)) continue;
        const message = `mlb and the kernel use ${name}.${field}, so it must be ${own ? "" : "there, as "}${need.what}`;
        if (own ? !need.isMet(own.type) : table === required)
          yield { place: (own ?? structOf(layout, name))?.place ?? INDEX, message };
      }
    }
  }
}

/** The veto is told what the step left, so the step must have somewhere to leave it. */
function* markingProblems(layout: Layout): Generator<Remark> {
  for (const [name, source] of Object.entries(MOVE_BASICS)) {
    const [own, struct] = [fieldOf(layout, "Move", name), source.of === "task" ? "Task" : "Runqueue"];
    if (own && "left" in source && !fieldOf(layout, struct, source.left)) {
      const place = entryOf(layout, "vetoesMove")?.place ?? own.place;
      yield {
        place,
        message: `Move.${name} is what balance left in ${struct}.${source.left}, and it sets none`,
      };
    }
  }
}

function* figureProblems(layout: Layout): Generator<Remark> {
  for (const { name, publicName, place, type, tags } of fieldsOf(layout, "Decision")) {
    if (!tags.includes("record") && !tags.includes("status")) continue;
    if (!U32.isMet(type)) yield { place, message: `to be recorded, Decision.${name} must be ${U32.what}` };
    if (TAKEN_FIGURE_NAMES.includes(publicName))
      yield { place, message: `the record has its own ${publicName}; rename Decision.${name}` };
  }
}

/** The types that bound the machine must leave room for one CPU and one task. */
function* roomProblems(layout: Layout): Generator<Remark> {
  for (const { struct, field, most } of boundsOf(layout).filter(({ of }) => of !== "actions")) {
    const place = fieldOf(layout, struct, field)?.place ?? INDEX;
    if (most < 1)
      yield { place, message: `the type of ${struct}.${field} leaves no room for even one CPU or task` };
  }
}

function* enumProblems(layout: Layout): Generator<Remark> {
  const [op, mark] = [enumOf(layout, "Op"), enumOf(layout, "Mark")];
  const known: readonly string[] = OPS;
  for (const { name, value, place } of op?.members ?? []) {
    const message = `the kernel cannot carry out Op.${name}; its actions are "${known.join('", "')}"`;
    if (!known.includes(value)) yield { place, message };
  }
  if (mark && mark.members[0].value !== "unmarked")
    yield { place: mark.place, message: 'enum Mark must begin with "unmarked", which a new task is' };
}

function paramProblem(layout: Layout, field: FieldLayout, param: Param | undefined): string | undefined {
  const name = `Params.${field.name}`;
  if (param === undefined) return `${name} must be an integer, a boolean or an enum`;
  if (!field.readonly) return `${name} must be readonly: what a step changes belongs in State`;
  const { publicName } = field;
  if (TAKEN_PARAM_NAMES.includes(publicName)) return `the kernel has its own ${publicName}; rename ${name}`;
  // module_param_cb() declares both __param_NAME and __param_str_NAME.
  const others = [...KERNEL_PARAM_NAMES, ...fieldsOf(layout, "Params").map((each) => each.publicName)];
  const shadowed = others.find((other) => publicName === `str_${other}`);
  if (shadowed) return `the kernel cannot have both ${shadowed} and ${publicName}; rename ${name}`;
  const odd =
    param.type.kind === "enum" ? param.type.values.find((each) => !/^[\w-]+$/.test(each)) : undefined;
  if (odd !== undefined) return `${name} goes on the boot line, so ${JSON.stringify(odd)} must be one word`;
  if (param.default === undefined) {
    if (Object.hasOwn(SUPPLIED.Params, field.name)) return undefined;
    const { type } = param;
    const example = type.kind === "enum" ? type.values[0] : type.kind === "integer" ? type.max : false;
    return `${name} needs a default: end its doc comment with one, such as @default ${example}`;
  }
  try {
    checkScalar(param.default, param.type, `the @default of ${name}`);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function outlives(name: string): string {
  return `${name} outlives its step, so it cannot point at a struct or a Span; keep a pid or a CPU`;
}

function zeroProblem(name: string, type: TypeLayout): string | undefined {
  if (isPointer(type))
    return `${name} starts out zeroed, so it cannot be a struct or a Span; a task's own struct is Task.memory`;
  const allowsZero = type.kind !== "integer" || holding(0, 0).isMet(type);
  return allowsZero ? undefined : `${name} starts out zeroed, so its type must allow 0`;
}

/** The items of a step's lists are zeroed and made anew, so a stale pointer to one may find anything. */
function pointsAtStepItem(layout: Layout, type: TypeLayout): boolean {
  if (type.kind !== "list" || type.item.kind !== "struct") return false;
  const listed = layout.structs.flatMap(({ name, fields }) =>
    fields.flatMap((field) =>
      name !== "State" && field.type.kind === "list" && field.type.item.kind === "struct"
        ? [field.type.item.name]
        : [],
    ),
  );
  return fieldsOf(layout, type.item.name).some((field) =>
    field.type.kind === "struct" ? listed.includes(field.type.name) : pointsAtStepItem(layout, field.type),
  );
}

function fieldProblem(layout: Layout, struct: string, field: FieldLayout): string | undefined {
  const { name, readonly, type } = field;
  if (isSupplied(struct, field)) return undefined;
  if (struct === "Task" && name === "memory" && type.kind === "struct")
    return type.nullable ? "every task has its memory, so Task.memory is never null" : undefined;
  // A stale Task is harmless until it leads to a memory, which the kernel frees at the next step.
  if (
    struct === "State" &&
    holdsPointer(layout, type) &&
    (memoryOf(layout) || pointsAtStepItem(layout, type))
  )
    return outlives(`State.${name}`);
  const isInput = struct === "Move" || (readonly && type.kind !== "list" && type.kind !== "struct");
  if (!isInput) return zeroProblem(`${struct}.${name}`, type);

  const inputs = CATALOGUE[struct] ?? {};
  if (!Object.hasOwn(inputs, name))
    return `nothing supplies an input ${struct}.${name}. The catalogue has: ${CATALOGUE_TEXT}`;
  const { min, max } = rangeOf(inputs[name], limitsOf(layout).cpus);
  if (holding(min, max).isMet(type)) return undefined;
  return `${struct}.${name} may be ${min} to ${max}, so its type must hold that: write Int<${min}, ${max}>`;
}

function* memoryProblems(layout: Layout, { name, place, fields }: StructLayout): Generator<Remark> {
  for (const field of fields) {
    const message = holdsPointer(layout, field.type)
      ? outlives(`${name}.${field.name}`)
      : zeroProblem(`${name}.${field.name}`, field.type);
    if (message !== undefined) yield { place: field.place, message };
  }
  const size = sizeOf({ kind: "struct", fields: dataOf(layout, fields) });
  if (size > MAX_MEMORY_VALUES)
    yield { place, message: `${name} holds up to ${size} values, and a task may keep ${MAX_MEMORY_VALUES}` };
}

export function* interfaceProblems(layout: Layout, shipped?: Schema): Generator<Remark> {
  yield* entryProblems(layout);
  yield* contractProblems(layout);
  yield* roomProblems(layout);
  yield* enumProblems(layout);
  yield* markingProblems(layout);
  yield* figureProblems(layout);
  yield* tagProblems(layout);
  const params = paramsOf(layout, shipped);
  for (const struct of ["Params", "State", "Interval", "Runqueue", "Task", "Decision", "Move"]) {
    for (const field of fieldsOf(layout, struct)) {
      const param = params.find(({ name }) => name === field.name);
      const message =
        struct === "Params" ? paramProblem(layout, field, param) : fieldProblem(layout, struct, field);
      if (message !== undefined) yield { place: field.place, message };
    }
  }
  const memory = memoryOf(layout);
  if (memory !== undefined) yield* memoryProblems(layout, memory);
}
