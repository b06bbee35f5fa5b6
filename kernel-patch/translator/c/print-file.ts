import type { CDefinition } from "./ast.js";
import { between, columnAfter, commaSeparated, isWithinLimit, TAB } from "./columns.js";
import { printComment } from "./print-comment.js";
import { printExpression } from "./print-expression.js";
import { printBlock, printDeclarator } from "./print-statement.js";

type Of<Kind extends CDefinition["kind"]> = Extract<CDefinition, { kind: Kind }>;

/** Pads each text with tabs to the first tab stop beyond the longest. */
function padded(texts: readonly string[]): string[] {
  const stops = texts.map((text) => Math.floor(columnAfter(0, text) / TAB));
  return texts.map((text, index) => text + "\t".repeat(Math.max(...stops) - stops[index] + 1));
}

function printDefines({ macros }: Of<"defines">): string[] {
  const heads = padded(macros.map(({ name }) => `#define ${name}`));
  return macros.flatMap(({ comment, value }, index) => [...printComment(comment, 0), heads[index] + value]);
}

function printStruct({ name, members }: Of<"struct">): string[] {
  const declarations = members.map((member) => `\t${printDeclarator(member)};`);
  const heads = padded(declarations);
  const lines = members.flatMap(({ comment, note }, index) => [
    ...printComment(comment, TAB),
    note ? `${heads[index]}/* ${note} */` : declarations[index],
  ]);
  return [`struct ${name} {`, ...lines, "};"];
}

function printFunction({ isStatic, declarator, parameters, body }: Of<"function">): string[] {
  const list = commaSeparated(
    parameters.length > 0 ? parameters.map((parameter) => () => printDeclarator(parameter)) : [() => "void"],
  );
  const signature = (head: string): string => between(`${head}(`, list, body ? ")" : ");")(0, 0);
  const type = `${isStatic ? "static " : ""}${declarator.type}`;
  const together = signature(printDeclarator({ type, name: declarator.name }));
  const head = isWithinLimit(0, together, 0) ? [together] : [type, signature(declarator.name)];
  return body ? [...head, "{", ...printBlock(body, TAB), "}"] : head;
}

function linesOf(definition: CDefinition): string[] {
  switch (definition.kind) {
    case "remark":
      return [];
    case "verbatim":
      return [definition.text];
    case "includes":
      return definition.headers.map((header) => `#include ${header}`);
    case "defines":
      return printDefines(definition);
    case "enum":
      return [
        `enum ${definition.name} {`,
        ...definition.members.flatMap(({ comment, name }) => [...printComment(comment, TAB), `\t${name},`]),
        "};",
      ];
    case "struct":
      return printStruct(definition);
    case "table":
      return [
        `static const ${printDeclarator(definition.declarator)} = ${printExpression(definition.value, 0)(0, 0)};`,
      ];
    case "function":
      return printFunction(definition);
  }
}

export function printDefinition(definition: CDefinition): string {
  return [...printComment("comment" in definition ? definition.comment : [], 0), ...linesOf(definition)].join(
    "\n",
  );
}

/** A file: its first line, then the definitions with a blank line between them. */
export function printFile(firstLine: string, definitions: readonly CDefinition[]): string {
  const sections = definitions.map(printDefinition);
  return `${firstLine}\n${sections.filter((section) => section !== "").join("\n\n")}\n`;
}
