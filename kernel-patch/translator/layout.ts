import type { Tag } from "./ir.js";

/** What a translation declares, as plain data, for code that is generated against the C. */
export interface Layout {
  /** Whether the model imports mlb's policy.ts, or spells out its own types. */
  readonly usesFramework: boolean;
  /** The paragraphs of the comment at the head of each file, as they were written. */
  readonly prefaces: Readonly<Record<string, readonly string[]>>;
  /** For each of the author's files: its numbers, with the values of its constants, and the fields that it names. */
  readonly mentions: Readonly<
    Record<string, { readonly numbers: readonly number[]; readonly fields: readonly string[] }>
  >;
  readonly constants: readonly ConstantLayout[];
  readonly enums: readonly EnumLayout[];
  readonly structs: readonly StructLayout[];
  /** The entry points only. */
  readonly functions: readonly FunctionLayout[];
  /** The C names of the structs that entry points may take before their own parameters. */
  readonly watch: string;
  readonly scratch: string;
  /** The fields of the scratch space. A list of structs there holds pointers. */
  readonly localLists: readonly Pick<FieldLayout, "place" | "type">[];
}

interface Named {
  /** The name in TypeScript. A type whose namesake came first has its C name added, in brackets. */
  readonly name: string;
  /** The name in C, without `struct` or `enum`. */
  readonly cName: string;
}

/** In the TypeScript. The file is relative to the folder that was translated. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

interface Placed extends Named {
  readonly place: Place;
}

export interface ConstantLayout extends Named {
  readonly value: number;
}

/** In C, a member's value is its position. */
export interface EnumLayout extends Placed {
  readonly members: readonly MemberLayout[];
}

export interface MemberLayout extends Placed {
  readonly value: string;
  readonly comment: string;
  /** Its comment as it was written, in each file that declares it. */
  readonly docs: Readonly<Record<string, string>>;
}

export interface StructLayout extends Placed {
  readonly fields: readonly FieldLayout[];
}

export interface FieldLayout extends Placed {
  /** In sysfs and in the kernel's record. It is the C name, unless that had to avoid a macro. */
  readonly publicName: string;
  readonly comment: string;
  /** What follows `@default` in its comment. */
  readonly defaultText?: string;
  readonly tags: readonly Tag[];
  readonly readonly: boolean;
  /** mlb's policy.ts declares it, and the model does not. */
  readonly isOfFramework: boolean;
  /** Whether any of the code gives it a value. */
  readonly isWritten: boolean;
  readonly type: TypeLayout;
  /** For a span or a list: the `u32` member beside it that holds its length. */
  readonly cCountName?: string;
}

export interface FunctionLayout extends Placed {
  /** As it was written. */
  readonly comment: string;
  readonly parameters: readonly (Named & { readonly type: TypeLayout })[];
  readonly returns: TypeLayout | { readonly kind: "void" };
  /** It may fail or draw on the budget, so it takes a watch first. */
  readonly isWatched: boolean;
  /** The first local list that it reaches. If there is one, it takes the scratch space next. */
  readonly localList?: Place;
  /** Where it first reads a field that it cannot have written yet. */
  readonly firstReads: readonly { readonly struct: string; readonly field: string; readonly place: Place }[];
}

/** A struct is held by value as the item of a span or list, and by pointer everywhere else. */
export type TypeLayout =
  | { readonly kind: "boolean" }
  | {
      readonly kind: "integer";
      readonly min: number;
      readonly max: number;
      readonly cType: string;
      /** Of a numeric enum's members. */
      readonly names?: Readonly<Record<string, number>>;
    }
  | { readonly kind: "enum"; readonly name: string }
  | { readonly kind: "struct"; readonly name: string; readonly nullable: boolean }
  | { readonly kind: "span"; readonly item: TypeLayout; readonly max: number }
  | { readonly kind: "list"; readonly item: TypeLayout; readonly max: number };

/** The TypeScript as CommonJS, which tests what the C tests and draws on the budget as the C does. */
export interface Script {
  /** By path in the folder, without an extension. */
  readonly modules: Readonly<Record<string, string>>;
  /** The free variable that holds their `Watch`. */
  readonly watch: string;
}

export interface Translation {
  readonly header: string;
  readonly source: string;
  readonly layout: Layout;
  readonly script: Script;
  readonly warnings: readonly { readonly place: Place; readonly message: string }[];
}
