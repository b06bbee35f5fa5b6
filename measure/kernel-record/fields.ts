// The fields of the kernel's record that come from the model's types.
import { type Fields, refuse } from "../../model/basics/value-checks.js";
import type { Action } from "../../model/records/types.js";
import { inKernel } from "../../model/schema/catalogue.js";
import { type Field, keyOf, listsCpus, type Schema, type ValueType } from "../../model/schema/schema.js";
import type { RecordLine } from "./line.js";

function expectKeys(line: RecordLine, keys: readonly string[]): void {
  const missing = keys.find((key) => !line.has(key));
  if (missing !== undefined)
    refuse(
      missing,
      `missing from the ${line.word} line; if the kernel was made from another model, name that with --model`,
    );
}

/** A parameter that the kernel lacks is left to its default. */
export function paramsIn(line: RecordLine, { params }: Schema): Fields {
  const given = params.filter((param) => line.has(param.cName) || param.default === undefined);
  expectKeys(
    line,
    given.map(({ cName }) => cName),
  );
  return Object.fromEntries(
    given.map(({ name, cName, type }) => {
      if (type.kind === "enum") return [name, line.text(cName)];
      return [name, type.kind === "boolean" ? line.number(cName) !== 0 : line.number(cName)];
    }),
  );
}

export function decisionIn(line: RecordLine, actions: readonly Action[], schema: Schema): Fields {
  const { figures, stops } = schema;
  expectKeys(
    line,
    figures.map(({ cName }) => cName),
  );
  const nextStepMs = schema.asksForSteps && line.has("next_step_ms") ? line.number("next_step_ms") : 0;
  return {
    ...Object.fromEntries(figures.map(({ name, cName }) => [name, line.number(cName)])),
    actions,
    ...(listsCpus(schema) && { intensive: line.numbers("intensive") }),
    ...(stops.length > 0 && { stop: line.text("stop") }),
    ...(nextStepMs > 0 && { nextStepMs }),
  };
}

/** Those of the catalogue's inputs that the line has, whichever model is to read them. */
export function inputsIn<Name extends string>(
  line: RecordLine,
  names: readonly Name[],
): Partial<Record<Name, number>> {
  const inputs: Partial<Record<Name, number>> = {};
  for (const name of names) if (line.has(inKernel(name))) inputs[name] = line.number(inKernel(name));
  return inputs;
}

/** A value is a run of numbers. Every list but the outermost begins with its length. */
function valueIn(line: RecordLine, key: string, outermost: ValueType): unknown {
  const numbers = line.numbers(key);
  let at = 0;
  const next = (): number => numbers[at++] ?? refuse(key, "it ends in the middle of a value");
  function read(type: ValueType): unknown {
    if (type.kind === "struct")
      return Object.fromEntries(type.fields.map((field) => [field.name, read(field.type)]));
    const number = next();
    if (type.kind === "integer") return number;
    if (type.kind === "boolean") return number !== 0;
    if (type.kind === "enum") return type.values[number] ?? number;
    const items = [];
    while (items.length < number) items.push(read(type.item));
    return items;
  }
  if (outermost.kind !== "list") return read(outermost);
  const items = [];
  while (at < numbers.length) items.push(read(outermost.item));
  return items;
}

/** The state's or a memory's fields, under the keys that `nameOf` gives. */
export function fieldsIn(
  line: RecordLine,
  fields: readonly Field[],
  nameOf: (field: Field) => string,
): Fields {
  const given = fields.filter((field) => line.has(keyOf(field, "cName")));
  return Object.fromEntries(
    given.map((field) => [nameOf(field), valueIn(line, keyOf(field, "cName"), field.type)]),
  );
}
