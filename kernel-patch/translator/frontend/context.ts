import { ts } from "ts-morph";
import { type Details, type Diagnostic, type DiagnosticName, diagnostic } from "../diagnostics.js";
import type {
  Block,
  Constant,
  Enum,
  Expression,
  Member,
  Routine,
  Struct,
  Table,
  Type,
  Variable,
} from "../ir.js";
import { isShared } from "./framework.js";
import type { Sources } from "./sources.js";

/** Abandons a construct. */
class Refusal extends Error {
  constructor(
    readonly diagnostic: Diagnostic,
    readonly isEcho = false,
  ) {
    super(diagnostic.message);
  }
}

/** Abandons a construct for a fault that should be reported elsewhere, such as at a declaration. */
export function refuseAgain(node: ts.Node): never {
  throw new Refusal(diagnostic("unsupported-syntax", node, "Use a plain variable, field or function."), true);
}

export function refuse<Name extends DiagnosticName>(
  name: Name,
  node: ts.Node,
  ...details: Details<Name>
): never {
  throw new Refusal(diagnostic(name, node, ...details));
}

/** `a.b.c`, and not `(f(), a).b`, which also does something. */
function isDottedName(node: ts.Node): boolean {
  return ts.isPropertyAccessExpression(node) ? isDottedName(node.expression) : ts.isIdentifier(node);
}

/** An integer, a boolean or a member that may be undefined. The value means something only if present. */
export interface Maybe {
  readonly present?: Expression;
  readonly value: Expression;
}

/** A function that is being lowered. */
export interface Caller {
  readonly node: ts.Node;
  readonly name: string;
  /** If it declares none, its `return`s make one. */
  returns: Type | undefined;
  readonly isDeclared: boolean;
}

/** Where syntax nests. A construct lowers its parts through the context, so no two files import each other. */
export interface Grammar {
  lowerExpression(context: Context, node: ts.Expression): Expression;
  lowerCondition(context: Context, node: ts.Expression): Expression;
  lowerStatements(context: Context, nodes: readonly ts.Statement[]): Block;
  lowerBody(context: Context, node: ts.Statement | ts.Expression): Block;
  lowerStoredType(context: Context, node: ts.TypeNode): Type;
}

/** What lowering has reached so far, by declaration. */
export class Context {
  readonly checker: ts.TypeChecker;
  readonly diagnostics: Diagnostic[] = [];
  /** From `refuseAgain`. They are shown only if nothing else is, so no code is dropped in silence. */
  readonly echoes: Diagnostic[] = [];
  readonly constants = new Map<ts.Node, Constant>();
  readonly enums = new Map<ts.Node, Enum>();
  readonly structs = new Map<ts.Node, Struct>();
  /** The names of all the fields that each of the framework's structs may come to have, in order. */
  readonly fieldOrders = new Map<Struct, readonly string[]>();
  readonly namedMembers = new Set<Member>();
  readonly tables = new Map<ts.Node, Table>();
  readonly routines = new Map<ts.Node, Routine>();
  /** The functions whose lowering has begun. One that was refused is not tried again. */
  readonly begun = new Set<ts.Node>();
  /** What a function inside another uses of that one's variables. */
  readonly captures = new Map<Routine, readonly Variable[]>();
  readonly scratch: Struct;
  /** What each local name stands for: its variable, or for an array the path that leads to it. */
  readonly locals = new Map<ts.Node, Expression>();
  /** For a local that may be undefined, the flag beside it. */
  readonly flags = new Map<ts.Node, Expression>();
  /** The operand of each `?.` that has been tested, and so stands for its value. */
  readonly tested = new Map<ts.Node, Expression>();
  /** The code that was refused, and so is missing from the IR. */
  readonly holes: ts.Node[] = [];
  /** Outermost first. */
  readonly callers: Caller[] = [];
  /** The constants and type aliases being resolved. */
  readonly pending = new Set<ts.Node>();

  constructor(
    readonly sources: Sources,
    private readonly grammar: Grammar,
  ) {
    this.checker = sources.program.getTypeChecker();
    const comment = ["Room for the local lists. It need not be cleared, and serves one call at a time."];
    this.scratch = { name: "Scratch", node: sources.root, comment, fields: [] };
  }

  lowerExpression(node: ts.Expression): Expression {
    return this.grammar.lowerExpression(this, node);
  }

  /** An expression of which only the truth matters. */
  lowerCondition(node: ts.Expression): Expression {
    return this.grammar.lowerCondition(this, node);
  }

  lowerStatements(nodes: readonly ts.Statement[]): Block {
    return this.grammar.lowerStatements(this, nodes);
  }

  lowerBody(node: ts.Statement | ts.Expression): Block {
    return this.grammar.lowerBody(this, node);
  }

  lowerStoredType(node: ts.TypeNode): Type {
    return this.grammar.lowerStoredType(this, node);
  }

  /** Runs one piece of lowering. A refusal is recorded, so that one run reports many. */
  attempt<Result>(lower: () => Result, code?: ts.Node): Result | undefined {
    try {
      return lower();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      (error.isEcho ? this.echoes : this.diagnostics).push(error.diagnostic);
      if (code) this.holes.push(code);
      return undefined;
    }
  }

  /** Lowers the body of a function. */
  within<Result>(caller: Caller, lower: () => Result): Result {
    this.callers.push(caller);
    try {
      return lower();
    } finally {
      this.callers.pop();
    }
  }

  /** Resolves a declaration that may refer to others, but not to itself. */
  withoutCycle<Result>(declaration: ts.NamedDeclaration, resolve: () => Result): Result {
    if (this.pending.has(declaration))
      refuse(
        "unsupported-syntax",
        declaration.name ?? declaration,
        "It is defined by itself: break the cycle.",
      );
    this.pending.add(declaration);
    try {
      return resolve();
    } finally {
      this.pending.delete(declaration);
    }
  }

  declarationsOf(symbol: ts.Symbol | undefined): readonly ts.Declaration[] {
    const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
    return (isAlias ? this.checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
  }

  /** The declaration that a name refers to, through any imports. */
  declarationOf(name: ts.Node): ts.Declaration | undefined {
    if (ts.isPropertyAccessExpression(name) && !isDottedName(name)) return undefined;
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? this.checker.getShorthandAssignmentValueSymbol(name.parent)
      : this.checker.getSymbolAtLocation(name);
    const declarations = this.declarationsOf(symbol);
    const [first] = declarations;
    // A field of a table's rows is declared by each row, and one of the framework's structs by each policy.
    if (
      declarations.length > 1 &&
      !this.builtInName(first) &&
      !ts.isPropertyAssignment(first) &&
      !isShared(this.sources, ts.isPropertySignature(first) ? first.parent : first)
    )
      refuse("unsupported-syntax", name, "It has several declarations: keep one for each name.");
    return first;
  }

  /** The name of what subset.ts or the standard library declares, however it was imported. */
  builtInName(declaration: ts.Declaration | undefined): string | undefined {
    const file = declaration?.getSourceFile();
    if (file !== this.sources.vocabulary && file !== this.sources.library) return undefined;
    return ts.getNameOfDeclaration(declaration)?.getText();
  }
}
