// As much of C as the back end writes. Parentheses, braces and line breaks are the printer's job.

/** Paragraphs, each on one line. Any text is safe. */
export type CComment = readonly string[];

export type CBinaryOperator =
  | "*"
  | "/"
  | "%"
  | "+"
  | "-"
  | "<<"
  | ">>"
  | "<"
  | "<="
  | ">"
  | ">="
  | "=="
  | "!="
  | "&"
  | "^"
  | "|"
  | "&&"
  | "||";

export type CExpression = Readonly<
  /** A name or a literal. */
  | { kind: "word"; text: string }
  | { kind: "prefix"; operator: "!" | "-" | "~" | "&"; operand: CExpression }
  | { kind: "postfix"; operator: "++" | "--"; operand: CExpression }
  | { kind: "cast"; type: string; operand: CExpression }
  | { kind: "binary"; operator: CBinaryOperator; left: CExpression; right: CExpression }
  | { kind: "conditional"; condition: CExpression; whenTrue: CExpression; whenFalse: CExpression }
  | { kind: "assignment"; operator: "=" | `${CBinaryOperator}=`; target: CExpression; value: CExpression }
  | { kind: "call"; callee: string; args: readonly CExpression[] }
  | { kind: "member"; owner: CExpression; operator: "." | "->"; name: string }
  | { kind: "subscript"; array: CExpression; index: CExpression }
  /** The items of an array. */
  | { kind: "items"; items: readonly CExpression[] }
  /** Designated initialisers; with a type, a compound literal. */
  | { kind: "initializer"; type?: string; members: readonly { name: string; value: CExpression }[] }
>;

export interface CDeclarator {
  /** A pointer type ends in ` *`. */
  readonly type: string;
  readonly name: string;
  /** What follows the name, such as an array's size. */
  readonly suffix?: string;
}

export type CBlock = readonly CStatement[];

export interface CCase {
  readonly comment: CComment;
  readonly labels: readonly (CExpression | "default")[];
  readonly body: CBlock;
}

export type CStatement = { readonly spaced?: boolean; readonly comment?: CComment } & Readonly<
  | { kind: "declaration"; declarator: CDeclarator; value?: CExpression }
  | { kind: "expression"; expression: CExpression }
  | { kind: "if"; condition: CExpression; whenTrue: CBlock; whenFalse: CBlock }
  | {
      kind: "for";
      start: readonly CExpression[];
      condition?: CExpression;
      step: readonly CExpression[];
      body: CBlock;
    }
  | { kind: "while" | "do"; condition: CExpression; body: CBlock }
  | { kind: "switch"; subject: CExpression; cases: readonly CCase[] }
  | { kind: "block"; body: CBlock }
  | { kind: "return"; value?: CExpression }
  | { kind: "goto" | "label"; label: string }
  | { kind: "break" | "continue" | "remark" }
>;

type Commented<Item> = Item & { readonly comment: CComment };

export type CDefinition = Readonly<
  | { kind: "remark"; comment: CComment }
  | { kind: "verbatim"; text: string }
  | { kind: "includes"; headers: readonly string[] }
  | { kind: "defines"; macros: readonly Commented<{ name: string; value: string }>[] }
  | Commented<{ kind: "enum"; name: string; members: readonly Commented<{ name: string }>[] }>
  | Commented<{
      kind: "struct";
      name: string;
      members: readonly Commented<CDeclarator & { note?: string }>[];
    }>
  | Commented<{ kind: "table"; declarator: CDeclarator; value: CExpression }>
  /** With no body, a prototype. */
  | Commented<{
      kind: "function";
      isStatic: boolean;
      declarator: CDeclarator;
      parameters: readonly CDeclarator[];
      body?: CBlock;
    }>
>;
