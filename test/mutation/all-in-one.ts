// One C file that holds every mutant, since a build for each would take hours.
import type { Mutant } from "./mutants.js";
import { type Definition, definitionsOf } from "./tokens.js";

/** A compiler's errors in a mutant name a file of this form. */
export const MUTANT_ERROR = /^mutant-(\d+):\d+:(?:\d+:)? error: /gm;

function argumentsOf({ text }: Definition): string {
  return text
    .slice(0, text.indexOf("\n{\n"))
    .match(/\w+(?=[,)])/g)
    .join(", ");
}

function copyOf(source: string, definition: Definition, { change }: Mutant, number: number): string {
  const { owner, start, offset, text } = definition;
  const type = source.slice(start, offset - owner.length);
  const rest =
    source.slice(offset, change.start) + change.text + source.slice(change.end, offset + text.length);
  return `#line 1 "mutant-${number}"\n${type}mutant_${number}${rest}\n`;
}

/**
 * Each function follows its mutants, and hands over to the one that replay.c has chosen. It also notes
 * that it ran.
 */
export function allInOne(source: string, mutants: readonly Mutant[]): string {
  const definitions = definitionsOf(source);
  const owners = mutants.map((mutant) => definitions.findIndex(({ owner }) => owner === mutant.owner));
  const parts = [
    "extern int chosen_mutant, chosen_function;\n",
    `const int nr_mutants = ${mutants.length}, nr_functions = ${definitions.length};\n`,
    `const int function_of[] = { ${owners.join(", ")} };\n`,
    `unsigned char has_run[${definitions.length}];\n`,
  ];
  let done = 0;
  for (const [index, definition] of definitions.entries()) {
    const numbers = [...owners.keys()].filter((number) => owners[number] === index);
    if (numbers.length === 0) continue;
    const body = source.indexOf("\n{\n", definition.offset) + 3;
    parts.push(
      source.slice(done, definition.start),
      ...numbers.map((number) => copyOf(source, definition, mutants[number], number)),
      '#line 1 "original"\n',
      source.slice(definition.start, body),
      `has_run[${index}] = 1;\nif (chosen_function == ${index}) switch (chosen_mutant) {\n`,
      ...numbers.map((number) => `case ${number}: return mutant_${number}(${argumentsOf(definition)});\n`),
      "}\n",
    );
    done = body;
  }
  return parts.join("") + source.slice(done);
}
