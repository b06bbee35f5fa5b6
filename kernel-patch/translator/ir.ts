// The subset as a small typed language. The front end lowers TypeScript to it, the analyses prove
// it safe, and the back end turns it into C. Syntax nodes are kept only to point at in messages.
import type { ts } from "ts-morph";
import type { Range } from "./range.js";

/** Paragraphs of a comment, each on one line. */
export type Comment = readonly string[];

export interface Declared {
  readonly name: string;
  readonly node: ts.Node;
  readonly comment: Comment;
}

export interface Constant extends Declared {
  readonly value: number;
  readonly hex: boolean;
  /** If so, the value is 1 or 0. */
  readonly isBoolean: boolean;
}

export interface Enum extends Declared {
  readonly members: readonly Member[];
}

export interface Member extends Declared {
  readonly value: string;
}

export interface Struct extends Declared {
  readonly fields: Field[];
}

export interface Field extends Declared {
  readonly id: number;
  readonly type: Type;
  readonly readonly: boolean;
  /** What follows `@default` in its comment. */
  readonly defaultText?: string;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  /** An `object` is a struct on the stack; a `counter` is the hidden index of a `for…of`. */
  readonly role: "parameter" | "const" | "let" | "object" | "counter";
}

export interface Routine extends Declared {
  readonly parameters: readonly Variable[];
  readonly returns: Type;
  readonly body: Block;
}

export interface Program {
  /** The folder of the root file. */
  readonly directory: string;
  /** The comment at the head of each file that has one. */
  readonly prefaces: ReadonlyMap<ts.SourceFile, Comment>;
  readonly constants: readonly Constant[];
  readonly enums: readonly Enum[];
  /** Each after those that it holds by value. */
  readonly structs: readonly Struct[];
  /** Callees before their callers. */
  readonly routines: readonly Routine[];
  readonly entries: readonly Routine[];
}

export type Type =
  | { readonly kind: "void" | "null" | "boolean" }
  /** With no range, the type is a plain `number` and the analysis finds one. */
  | { readonly kind: "integer"; readonly range?: Range }
  | { readonly kind: "enum"; readonly enum: Enum }
  | { readonly kind: "struct"; readonly struct: Struct; readonly nullable: boolean }
  | ArrayType;

export interface ArrayType {
  readonly kind: "span" | "list";
  readonly item: Type;
  readonly capacity: Literal;
}

/** A number, or the constant that names it. */
export interface Literal {
  readonly value: number;
  readonly hex: boolean;
  readonly constant?: Constant;
}

export type UnaryOperator = "-" | "~" | "abs";
export type BitOperator = "&" | "|" | "^" | "<<" | ">>" | ">>>";
export type BinaryOperator = "+" | "-" | "*" | "divide" | "%" | "min" | "max" | BitOperator;
export type Relation = "<" | "<=" | ">" | ">=" | "==" | "!=";

interface Operands {
  readonly left: Expression;
  readonly right: Expression;
}

export type Expression = { readonly node: ts.Node; readonly type: Type } & Readonly<
  | ({ kind: "integer" } & Literal)
  | { kind: "boolean"; value: boolean; constant?: Constant }
  | { kind: "null" }
  | { kind: "member"; member: Member }
  | { kind: "variable"; variable: Variable }
  | { kind: "field"; owner: Expression; field: Field }
  | { kind: "length"; array: Expression }
  /** A `trusted` index comes from `at`, which throws where `[]` would need a proof. */
  | { kind: "item"; array: Expression; index: Expression; trusted: boolean }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | ({ kind: "binary"; operator: BinaryOperator } & Operands)
  | { kind: "mulDiv"; value: Expression; factor: Expression; divisor: Expression }
  | { kind: "checked"; operand: Expression; max: number }
  | { kind: "not"; operand: Expression }
  | ({ kind: "logical"; operator: "&&" | "||" } & Operands)
  | ({ kind: "comparison"; operator: Relation } & Operands)
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: "call"; routine: Routine; args: readonly Expression[] }
  /** An object literal. Lists start empty and have no entry in `values`. */
  | { kind: "object"; struct: Struct; values: readonly { field: Field; value: Expression }[] }
>;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export type Block = readonly Statement[];

export interface Case {
  readonly node: ts.Node;
  readonly comment: Comment;
  readonly labels: readonly Expression[];
  readonly isDefault: boolean;
  readonly body: Block;
}

export type Statement = { readonly spaced?: boolean; readonly comment?: Comment } & Readonly<
  | { kind: "declare"; variable: Variable; value?: Expression }
  | { kind: "assign"; target: Expression; value: Expression }
  | { kind: "call"; call: Expression }
  | { kind: "append"; list: Expression; item: Expression }
  | { kind: "remove"; list: Expression; index: Expression }
  | { kind: "if"; condition: Expression; whenTrue: Block; whenFalse: Block }
  | {
      kind: "loop";
      form: "for" | "while" | "do";
      start: Block;
      condition?: Expression;
      step: Block;
      body: Block;
    }
  | { kind: "switch"; subject: Expression; cases: readonly Case[] }
  | { kind: "block"; body: Block }
  | { kind: "return"; value?: Expression }
  /** A `remark` does nothing: it carries a comment that no statement follows. */
  | { kind: "break" | "continue" | "remark" }
>;

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
