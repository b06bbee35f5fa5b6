// Carries values between the two sides. Each flattens a call's result and arguments to integers.
import type {
  FunctionLayout,
  Layout,
  StructLayout,
  TypeLayout,
} from "../../../../kernel-patch/translator/layout.js";

type Fields = Record<string, unknown>;

/** A line begins with what the call spent, or else with this and the line that failed. */
export const FAILED = -1;

export const LINE_OF = `static __attribute__((unused)) int line_of(const char *place)
{
	int line = 0;

	while (*place++ != ':') ;
	while (*place) line = 10 * line + *place++ - '0';
	return line;
}`;

function named<Item extends { name: string }>(items: readonly Item[], name: string): Item {
  return items.filter((item) => item.name === name)[0];
}

export function flatten(layout: Layout, type: FunctionLayout["returns"], value: unknown): number[] {
  switch (type.kind) {
    case "void":
      return [];
    case "enum":
      return [named(layout.enums, type.name).members.findIndex((member) => member.value === value)];
    case "struct":
      if (value === null || value === undefined) return [0];
      return [
        1,
        ...named(layout.structs, type.name).fields.flatMap((field) =>
          flatten(layout, field.type, (value as Fields)[field.name]),
        ),
      ];
    case "span":
    case "list":
      return [
        (value as unknown[]).length,
        ...(value as unknown[]).flatMap((item) => flatten(layout, type.item, item)),
      ];
    default:
      return [Number(value) + 0]; // The sum turns -0 into 0.
  }
}

/** Writes the C that calls one translation's entry points. `put` comes from the runtime. */
export class Driver {
  private readonly objects: string[] = [];
  private readonly calls: string[] = [];
  private readonly addresses = new Map<unknown, string>();

  constructor(
    private readonly layout: Layout,
    private readonly prefix: string,
    private readonly budget: number,
  ) {}

  private cType(type: TypeLayout): string {
    if (type.kind === "integer") return type.cType;
    if (type.kind === "enum") return `enum ${named(this.layout.enums, type.name).cName}`;
    return type.kind === "struct" ? `struct ${named(this.layout.structs, type.name).cName}` : "bool";
  }

  private define(type: TypeLayout, suffix: string, initializer: (name: string) => string): string {
    const index = this.objects.push("") - 1;
    const name = `${this.prefix}_object${index}`;
    const definition = `static ${this.cType(type)} ${name}${suffix}`;
    this.objects[index] = `${definition};`;
    const text = initializer(name);
    this.objects.push(`${definition} = ${text};`);
    return name;
  }

  /** A value as it lies at a place in C. Later pointers to the same object lead to that place. */
  private inPlace(type: TypeLayout, value: unknown, place: string): string {
    if (type.kind !== "struct") return this.held(type, value, place);
    this.addresses.set(value, `&${place}`);
    const members = named(this.layout.structs, type.name).fields.map(
      ({ name, cName, cCountName, type: fieldType }) => {
        const content = (value as Fields)[name];
        const count = cCountName ? `, .${cCountName} = ${(content as unknown[]).length}` : "";
        return `.${cName} = ${this.held(fieldType, content, `${place}.${cName}`)}${count}`;
      },
    );
    return `{ ${members.join(", ")} }`;
  }

  private held(type: TypeLayout, value: unknown, place = ""): string {
    const items = (item: TypeLayout, array: string) =>
      `{ ${(value as unknown[]).map((one, index) => this.inPlace(item, one, `${array}[${index}]`)).join(", ")}
        }`;
    if (type.kind === "list") return items(type.item, place);
    if (type.kind === "span")
      return this.define(type.item, `[${(value as unknown[]).length}]`, (name) => items(type.item, name));
    if (type.kind !== "struct") return `${flatten(this.layout, type, value)[0]}LL`;
    if (value === null || value === undefined) return "NULL";
    return (
      this.addresses.get(value) ?? `&${this.define(type, "", (name) => this.inPlace(type, value, name))}`
    );
  }

  private put(type: FunctionLayout["returns"], code: string, count = ""): string {
    if (type.kind === "void") return `${code};`;
    if (type.kind === "struct") return `${this.prefix}_put_${type.name}(${code});`;
    if (type.kind !== "span" && type.kind !== "list") return `put(${code});`;
    return `put(${count}); for (u32 n = 0; n < ${count};
      n++) ${this.put(type.item, `${type.item.kind === "struct" ? "&" : ""}(${code})[n]`)}`;
  }

  /** Adds a call, with the arguments as they are now. */
  add(entry: FunctionLayout, args: readonly unknown[]): void {
    this.addresses.clear();
    const parts = entry.parameters.map(({ type }, index) => ({
      type,
      code: this.held(type, args[index]),
      count: type.kind === "span" ? `${(args[index] as unknown[]).length}` : undefined,
    }));
    const passed = [
      ...(entry.isWatched ? ["&watch"] : []),
      ...(entry.localList ? [`&${this.prefix}_room`] : []),
      ...parts.flatMap(({ code, count }) => (count ? [code, count] : [code])),
    ];
    const call = `${entry.cName}(${passed.join(", ")})`;
    const returns = entry.returns.kind !== "void";
    const changed = parts.filter(({ type }) => type.kind === "struct" || type.kind === "span");
    const results = [
      ...(returns ? [this.put(entry.returns, "result")] : []),
      ...changed.map(({ type, code, count }) => this.put(type, code, count)),
    ].join(" ");
    const made = `${returns ? "__auto_type result = " : ""}${call};`;
    this.calls.push(
      entry.isWatched
        ? `{ struct ${this.layout.watch} watch = { .budget = ${this.budget} }; ${made}
            if (watch.failed_at) { put(${FAILED}); put(line_of(watch.failed_at)); }
            else { put(watch.spent); ${results} } end_line(); }`
        : `{ ${made} put(0); ${results} end_line(); }`,
    );
  }

  get text(): string {
    const head = ({ name, cName }: StructLayout) =>
      `static __maybe_unused void ${this.prefix}_put_${name}(const struct ${cName} *p)`;
    const body = ({ fields }: StructLayout) =>
      fields
        .map(({ type, cName, cCountName }) => this.put(type, `p->${cName}`, `p->${cCountName}`))
        .join(" ");
    return [
      `#include "${this.prefix}.c"`,
      ...this.layout.structs.map((struct) => `${head(struct)};`),
      ...this.layout.structs.map((struct) => `${head(struct)} { put(!!p); if (!p) return; ${body(struct)} }`),
      ...(this.layout.functions.some(({ localList }) => localList)
        ? [`static struct ${this.layout.scratch} ${this.prefix}_room;`]
        : []),
      ...this.objects,
      `static void ${this.prefix}_drive(void) {\n${this.calls.join("\n")}\n}`,
    ].join("\n");
  }
}
