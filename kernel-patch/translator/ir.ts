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
  readonly members: Member[];
}

export interface Member extends Declared {
  readonly value: string;
  /** Members of the same value in other parts of an open enum. They are this one. */
  readonly namesakes?: readonly Declared[];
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
  readonly tags?: readonly Tag[];
}

export type Tag = "always" | "record" | "status";

/** A constant array. */
export interface Table extends Declared {
  readonly type: ArrayType;
  /** Each is a literal, a member, or an object of those. */
  readonly items: readonly Expression[];
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  /** An `object` is a struct on the stack; a `counter` is the hidden index of a `for…of`. */
  readonly role: "parameter" | "const" | "let" | "object" | "counter";
}

export interface Routine extends Declared {
  readonly id: number;
  readonly parameters: readonly Variable[];
  readonly returns: Type;
  readonly body: Block;
  /** It was written inside another, so it shares that one's local lists and is passed the variables that it uses. */
  readonly isNested?: boolean;
  /** It was cut out of its only caller, and its parameters have the ids of that one's variables. */
  readonly isLifted?: boolean;
  /** An expression of that caller's, which the result is always less than. */
  readonly staysBelow?: Expression;
}

/** The rounds of one loop, and where JavaScript can count them. */
export interface Rounds {
  readonly node: ts.Node;
  /**
   * At the start of the node's `body`, at each call of it as a `callback`, by the items of the `array`
   * that it is or of the `arrays` that it returns, or by the items that its `search` looks at. A `span` pays for
   * all its items at once.
   */
  readonly counted: "body" | "callback" | "array" | "arrays" | "search" | "span";
}

export interface Program {
  /** The folder of the root file. */
  readonly directory: string;
  /** Whether it imports mlb's policy.ts. */
  readonly usesFramework: boolean;
  /** The comment at the head of each file that has one. */
  readonly prefaces: ReadonlyMap<ts.SourceFile, Comment>;
  readonly constants: readonly Constant[];
  readonly enums: readonly Enum[];
  /** Each after those that it holds by value. */
  readonly structs: readonly Struct[];
  readonly tables: readonly Table[];
  /** It has a field for each local list. There is no recursion, so one each is enough. */
  readonly scratch: Struct;
  /** Callees before their callers. */
  readonly routines: readonly Routine[];
  readonly entries: readonly Routine[];
}

/** Both are NULL in C. */
export type Absence = "null" | "undefined";

export type Type =
  | { readonly kind: "void" | "boolean" }
  | { readonly kind: "null"; readonly absences: readonly Absence[] }
  /** With no range, the type is a plain `number` and the analysis finds one. A numeric enum has names. */
  | { readonly kind: "integer"; readonly range?: Range; readonly names?: Readonly<Record<string, number>> }
  | { readonly kind: "enum"; readonly enum: Enum }
  | { readonly kind: "struct"; readonly struct: Struct; readonly absences: readonly Absence[] }
  | ArrayType;

export interface ArrayType {
  readonly kind: "span" | "list";
  readonly item: Type;
  readonly capacity: Literal;
  /** A local list of structs points at them, where every other array holds them. */
  readonly holdsPointers?: boolean;
  /** An array method made it, so its length is seldom known and `[]` is tested like `at`. */
  readonly isDerived?: boolean;
}

/** A number, or the constant that names it. */
export interface Literal {
  readonly value: number;
  readonly hex: boolean;
  readonly constant?: Constant;
}

export type UnaryOperator = "-" | "~" | "abs";
export type BitOperator = "&" | "|" | "^" | "<<" | ">>" | ">>>";
/** `Math.floor(a / b)` and its kin. Unlike `divide`, they take either sign. */
export type Rounding = "floor" | "ceil" | "round" | "trunc";
export type BinaryOperator = "+" | "-" | "*" | "divide" | "%" | "min" | "max" | Rounding | BitOperator;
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
  | { kind: "table"; table: Table }
  | { kind: "scratch" }
  /** The position of a member in its enum. */
  | { kind: "ordinal"; operand: Expression }
  | { kind: "field"; owner: Expression; field: Field }
  | { kind: "length"; array: Expression }
  /** A claimed index comes from `at`, which is tested where `[]` would need a proof. */
  | { kind: "item"; array: Expression; index: Expression; isClaimed: boolean }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | ({ kind: "binary"; operator: BinaryOperator } & Operands)
  | { kind: "mulDiv"; value: Expression; factor: Expression; divisor: Expression }
  | { kind: "checked"; operand: Expression; max: Literal }
  /** The operand, which must be proved to be fit for its part in a fraction. */
  | { kind: "required"; operand: Expression; as: "term" | "divisor" }
  | { kind: "not"; operand: Expression }
  | ({ kind: "logical"; operator: "&&" | "||" } & Operands)
  | ({ kind: "comparison"; operator: Relation } & Operands)
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: "call"; routine: Routine; args: readonly Expression[] }
  /** An object literal. Lists start empty and have no entry in `values`. */
  | { kind: "object"; struct: Struct; values: readonly { field: Field; value: Expression }[] }
  /** Statements inside an expression. flatten.ts takes them out, so no later stage meets one. */
  | { kind: "sequence"; steps: Block; value: Expression }
  | WatchExpression
>;

/** What a round draws on the budget, and how many loops that test the budget may be around it. */
export interface Toll {
  readonly price: number;
  readonly depth: number;
}

/** These come after the analysis, for what it could not prove. A place reads like `tasks.ts:23`. */
type WatchExpression =
  /** Whether the condition holds, in which case the call has failed. */
  | { kind: "fails"; condition: Expression; place: string }
  /** Pays for a round, and fails if the budget is used up. */
  | ({ kind: "overspends"; effort: number; place: string } & Toll)
  /** Counts effort towards the next pause, and fails if the caller gives the call up in one. A `counter` lets it count many rounds at once. */
  | { kind: "interrupted"; effort: number; counter?: Variable }
  /** Whether anything has failed. */
  | { kind: "failed" }
  /** What a function that fails returns in place of a struct. */
  | { kind: "standIn"; struct: Struct }
  /** `left * right`, or -1 if that is not from 0 to 2^53-1. */
  | ({ kind: "product" } & Operands);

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
  /** A `claim` says that there is room, or that the item exists. With none, that holds by construction. */
  | { kind: "append"; list: Expression; item: Expression; claim?: ts.Node }
  | { kind: "remove"; list: Expression; index: Expression; claim?: ts.Node }
  /** The first two arguments of `compare` stand for the items, and `spare` is as large as the list. */
  | { kind: "sort"; node: ts.Node; list: Expression; spare: Expression; compare: Expression; rounds: Rounds }
  /** Marks where a round begins, in JavaScript too. */
  | { kind: "round"; rounds: Rounds }
  | { kind: "spend"; price: number; times?: Expression }
  | { kind: "goto" | "label"; label: string }
  | { kind: "if"; condition: Expression; whenTrue: Block; whenFalse: Block }
  | {
      kind: "loop";
      form: "for" | "while" | "do";
      /** Absent where the loop is a small part of another's work. */
      rounds?: Rounds;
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
