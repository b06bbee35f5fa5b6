import { renderTemplate } from "../../../host/templates.js";
import { type CallShape, type Member, type Protocol, RESULT, type Shape } from "./shapes.js";

/** Where a value is in C. A sequence has its count beside it. */
interface Place {
  readonly value: string;
  readonly count: string;
  readonly depth: number;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `\t${line}`);
}

function placeOf(member: Member, owner: string, depth: number): Place {
  return {
    value: `${owner}${member.cName}${member.isBoxed ? "[0]" : ""}`,
    count: `${owner}${member.cCountName}`,
    depth,
  };
}

function readItems(shape: Shape & { readonly item: Shape; readonly max: number }, place: Place): string[] {
  const { value, count, depth } = place;
  const [items, index] = [`items${depth}`, `i${depth}`];
  const isSpan = shape.kind === "span";
  // The comma drops the const that the core sees.
  const type = `__typeof__(((void)0, ${value}[0]))`;
  return [
    `${count} = get_word();`,
    "{",
    ...indented([
      `${type} *${items} = ${isSpan ? `arena_take(${count}, sizeof(*${items}))` : value};`,
      `u32 ${index};`,
      `for (${index} = 0; ${index} < ${count}; ${index}++) {`,
      ...indented(read(shape.item, { value: `${items}[${index}]`, count: "", depth: depth + 1 })),
      "}",
      isSpan
        ? `${value} = ${items};`
        : `if (${index} < ${shape.max}) __builtin_memset(&${items}[${index}], JUNK, sizeof(*${items}));`,
    ]),
    "}",
  ];
}

function readMember(member: Member, owner: Place): string[] {
  const place = placeOf(member, `${owner.value}.`, owner.depth);
  if (!member.isBoxed || member.shape.kind !== "record") return read(member.shape, place);
  // Through a pointer of its own, since the core's may be const.
  const box = `box${owner.depth}`;
  return [
    "{",
    ...indented([
      `struct ${member.shape.cName} *${box} = arena_take(1, sizeof(*${box}));`,
      ...read(member.shape, { ...place, value: `${box}[0]` }),
      `${owner.value}.${member.cName} = ${box};`,
    ]),
    "}",
  ];
}

function read(shape: Shape, place: Place): string[] {
  if (shape.kind === "span" || shape.kind === "list") return readItems(shape, place);
  if (shape.kind === "record") return shape.members.flatMap((member) => readMember(member, place));
  return [`${place.value} = ${shape.kind === "integer" && shape.wide ? "get_wide" : "get_word"}();`];
}

function write(shape: Shape, { value, count, depth }: Place): string[] {
  if (shape.kind === "record")
    return shape.members.flatMap((member) => write(member.shape, placeOf(member, `${value}.`, depth)));
  if (shape.kind !== "span" && shape.kind !== "list")
    return [`${shape.kind === "integer" && shape.wide ? "put_wide" : "put_word"}(${value});`];
  const index = `i${depth}`;
  return [
    `put_word(${count});`,
    `if (${count} <= ${shape.max}) {`,
    ...indented([
      `u32 ${index};`,
      `for (${index} = 0; ${index} < ${count}; ${index}++) {`,
      ...indented(write(shape.item, { value: `${value}[${index}]`, count: "", depth: depth + 1 })),
      "}",
    ]),
    "}",
  ];
}

function bodyOf({ cName, watch, scratch, request, reply }: CallShape): string {
  const args = [
    ...(watch ? ["watch"] : []),
    ...(scratch ? ["scratch"] : []),
    ...request.map((member) => member.cName),
  ];
  const call = `${cName}(${args.map((name) => `&${name}`).join(", ")})`;
  const returns = reply.some(({ name }) => name === RESULT);
  return indented([
    // Static, since a decision is far too large for a kernel stack.
    ...request.map((member) => `static struct ${member.shape.cName} ${member.cName};`),
    ...(scratch ? [`static struct ${scratch} scratch;`] : []),
    `struct ${watch ?? "no_watch"} watch = { 0 };`,
    "u32 spent_mask;",
    ...(returns ? [`__typeof__(${call}) ${RESULT};`] : []),
    ...request.flatMap((member) => read(member.shape, placeOf(member, "", 0))),
    "watch.budget = get_wide();",
    "spent_mask = get_word();",
    returns ? `${RESULT} = ${call};` : `${call};`,
    "if (put_failure(watch.failed_at))",
    "\treturn;",
    "put_word(watch.spent & spent_mask);",
    ...reply.flatMap((member) => write(member.shape, placeOf(member, "", 0))),
  ]).join("\n");
}

/** wire.c. It names fields and assumes no offsets, so a core with reordered structs works too. */
export function wireSource(protocol: Protocol): string {
  const calls = Object.values(protocol).map((call: CallShape) => ({ ...call, body: bodyOf(call) }));
  return renderTemplate("harness/wire.c", { calls });
}
