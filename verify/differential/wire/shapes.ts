// What crosses between TypeScript and C, worked out from the model's types. The encoder, the decoder
// and the C all follow these shapes, so a field added to a copy of the model is compared too.
// Whatever the glue names is spelt as the glue spells it, so that the harness meets the C as the kernel does.
import { glueFieldOf, glueNameOf, INTERFACE } from "../../../kernel-patch/model-copy/contract.js";
import { entryOf } from "../../../kernel-patch/model-copy/declarations.js";
import type { FieldLayout, Layout, TypeLayout } from "../../../kernel-patch/translator/layout.js";

/** An integer takes one word, or two with the low one first. A sequence is a count and its items. */
export type Shape =
  | { readonly kind: "boolean" }
  | { readonly kind: "integer"; readonly wide: boolean; readonly signed: boolean; readonly cType: string }
  | { readonly kind: "enum"; readonly values: readonly string[] }
  | { readonly kind: "span" | "list"; readonly item: Shape; readonly max: number }
  | RecordShape;

export interface RecordShape {
  readonly kind: "record";
  readonly cName: string;
  readonly members: readonly Member[];
}

export interface Member {
  readonly name: string;
  readonly cName: string;
  readonly cCountName?: string;
  /** In C it is a pointer to a struct of its own. */
  readonly isBoxed?: boolean;
  readonly shape: Shape;
}

/**
 * A request is the call's number, its arguments, and the terms of its watch. A reply is the place of a
 * failure; or else what the call spent, all that it may write, and its result. codec.ts has the details.
 */
export interface CallShape {
  readonly number: number;
  readonly cName: string;
  /** The structs that it takes before its own parameters. */
  readonly watch?: string;
  readonly scratch?: string;
  readonly request: readonly (Member & { readonly shape: RecordShape })[];
  readonly reply: readonly Member[];
}

export interface Protocol {
  readonly balance: CallShape;
  /** Absent if the model has no veto. */
  readonly vetoesMove?: CallShape;
}

/** The call that ends the harness. */
export const QUIT = 0;
export const RESULT = "result";

function named<Item extends { readonly name: string }>(items: readonly Item[], name: string): Item {
  const item = items.find((candidate) => candidate.name === name);
  if (item === undefined) throw new Error(`the model's layout has no ${name}`);
  return item;
}

function recordOf(
  name: string,
  layout: Layout,
  shapeOf: (field: FieldLayout) => Shape | undefined,
): RecordShape {
  const { cName, fields } = named(layout.structs, name);
  const members = fields.flatMap((field): Member[] => {
    // A task's memory is its own. Any other pointer means nothing on the other side.
    const isBoxed = name === "Task" && field.name === "memory" && field.type.kind === "struct";
    const shape = field.type.kind === "struct" && !isBoxed ? undefined : shapeOf(field);
    const { cName, cCountName } = glueFieldOf(name, field.name) ?? field;
    return shape ? [{ name: field.name, cName, cCountName, isBoxed, shape }] : [];
  });
  return { kind: "record", cName: Object.hasOwn(INTERFACE.fields, name) ? glueNameOf(name) : cName, members };
}

function whole(type: TypeLayout, layout: Layout): Shape {
  switch (type.kind) {
    case "boolean":
      return type;
    case "integer":
      return { kind: "integer", wide: type.cType.endsWith("64"), signed: type.min < 0, cType: type.cType };
    case "enum":
      return { kind: "enum", values: named(layout.enums, type.name).members.map(({ value }) => value) };
    case "struct":
      return recordOf(type.name, layout, (field) => whole(field.type, layout));
    default:
      return { kind: type.kind, item: whole(type.item, layout), max: type.max };
  }
}

/** The part of a value that a callee may write, if any. */
function writable(type: TypeLayout, layout: Layout): Shape | undefined {
  if (type.kind === "list") return whole(type, layout);
  if (type.kind === "span") {
    const item = writable(type.item, layout);
    return item && { kind: "span", item, max: type.max };
  }
  if (type.kind !== "struct") return undefined;
  const record = recordOf(type.name, layout, (field) =>
    (field.readonly ? writable : whole)(field.type, layout),
  );
  return record.members.length > 0 ? record : undefined;
}

/** The parameters are structs, and go by the names of those, whatever a model calls them. */
function callShape(layout: Layout, name: string, number: number): CallShape {
  const { parameters, returns, isWatched, localList } = named(layout.functions, name);
  const names = parameters.map(({ type }) => (type.kind === "struct" ? type.name.toLowerCase() : ""));
  const member = <Kind>(name: string, shape: Kind) => ({ name, cName: name, shape });
  const reply = parameters.flatMap(({ type }, index): Member[] => {
    const shape = writable(type, layout);
    return shape ? [member(names[index], shape)] : [];
  });
  if (returns.kind !== "void") reply.push(member(RESULT, whole(returns, layout)));
  const request = parameters.map(({ type }, index) =>
    member(names[index], whole(type, layout) as RecordShape),
  );
  const [watch, scratch] = [isWatched ? glueNameOf("Watch") : undefined, localList && glueNameOf("Scratch")];
  return { number, cName: glueNameOf(name), watch, scratch, request, reply };
}

export function protocolOf(layout: Layout): Protocol {
  return {
    balance: callShape(layout, "balance", 1),
    ...(entryOf(layout, "vetoesMove") && { vetoesMove: callShape(layout, "vetoesMove", 2) }),
  };
}
