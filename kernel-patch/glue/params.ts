// The model's parameters, as files in sysfs and entries of the kernel's page.
import type { Params } from "../../model/records/types.js";
import type { Scalar } from "../../model/schema/schema.js";
import { ownField } from "../../model/schema/values.js";
import { enumOf, fieldsOf } from "../model-copy/declarations.js";
import type { EnumLayout, FieldLayout, Layout } from "../translator/layout.js";
import { cInteger, formatOf, namesContext } from "./c-text.js";
import { stopsOf } from "./decision.js";
import { pageParagraph } from "./prose.js";

function enumerationOf(layout: Layout, { type }: FieldLayout): EnumLayout | undefined {
  return type.kind === "enum" ? enumOf(layout, type.name) : undefined;
}

/** What differs between an integer, a boolean and an enum. */
function kindContext(layout: Layout, field: FieldLayout, value: Scalar) {
  const { type } = field;
  const enumeration = enumerationOf(layout, field);
  if (enumeration !== undefined) {
    const { array } = namesContext(enumeration);
    const { members } = enumeration;
    const chosen = members.find((member) => member.value === value)?.cName;
    const entries = members.map(({ value: word, comment }) =>
      [`  \`\`${word}\`\``, ...(comment ? [pageParagraph(comment, "    ")] : [])].join("\n"),
    );
    return {
      kind: "choice",
      members: [`.value = ${chosen}`, `.max = ${members[members.length - 1].cName}`, `.names = ${array}`],
      names: array,
      range: `  One of these; default \`\`${value}\`\`.\n\n${entries.join("\n\n")}`,
    };
  }
  if (type.kind !== "integer")
    return { kind: "flag", members: [`.value = ${value}`], range: `  Y or N; default ${value ? "Y" : "N"}.` };
  const { min, max } = type;
  return {
    kind: "number",
    members: [`.value = ${cInteger(Number(value))}`, `.min = ${cInteger(min)}`, `.max = ${cInteger(max)}`],
    range: `  From ${min} to ${max}; default ${value}.`,
  };
}

export function paramsContext(layout: Layout, params: Params): object {
  const fields = fieldsOf(layout, "Params");
  const list = fields.map((field) => ({
    name: field.publicName,
    member: field.cName,
    isMacro: field.publicName !== field.cName,
    // The name comes twice in a line, which has 100 columns.
    wrap: field.publicName.length > 16 ? "\n\t\t" : " ",
    format: formatOf(field.type),
    meaning: field.comment && pageParagraph(field.comment, "  "),
    ...kindContext(layout, field, ownField(params, field.name) as Scalar),
  }));
  const enums = [...new Set(fields.flatMap((field) => enumerationOf(layout, field) ?? []))];
  // The record has its own arrays, unless a parameter shares them.
  const recorded = [stopsOf(layout), enumOf(layout, "Op")].flatMap((each) => each ?? []);
  return {
    params: list,
    hasNumber: list.some(({ kind }) => kind === "number"),
    hasFlag: list.some(({ kind }) => kind === "flag"),
    paramEnums: enums.map(namesContext),
    recordEnums: recorded.filter((each) => !enums.includes(each)).map(namesContext),
  };
}
