// Makes pieces of the IR.
import type { ts } from "ts-morph";
import type {
  Absence,
  BinaryOperator,
  Block,
  Expression,
  ExpressionOf,
  Literal,
  Relation,
  Statement,
  Struct,
  Type,
  Variable,
} from "./ir.js";
import { arrayTypeOf, isPlain } from "./ir-tools.js";

export const BOOLEAN: Type = { kind: "boolean" };
export const NUMBER: Type = { kind: "integer" };

let lastId = 0;

export function nextId(): number {
  return ++lastId;
}

export function pointerTo(struct: Struct, absences: readonly Absence[] = []): Type {
  return { kind: "struct", struct, absences };
}

/** The type of a variable that starts with this value: an integer's range is left to the analysis. */
export function typeToHold({ type }: Expression): Type {
  return type.kind === "integer" ? NUMBER : type;
}

export function newVariable(name: string, type: Type, role: Variable["role"]): Variable {
  return { id: nextId(), name, type, role };
}

export function integer(node: ts.Node, value: number): Expression {
  return literal(node, { value, hex: false });
}

export function literal(node: ts.Node, { value, hex, constant }: Literal): Expression {
  return { kind: "integer", node, type: NUMBER, value, hex, constant };
}

export function truth(node: ts.Node, value: boolean): Expression {
  return { kind: "boolean", node, type: BOOLEAN, value };
}

export function absent(node: ts.Node, absence: Absence = "null"): Expression {
  return { kind: "null", node, type: { kind: "null", absences: [absence] } };
}

/** The value of a type that is nearest to zero. A struct has none, and gets null. */
export function plainestValue(node: ts.Node, type: Type): Expression {
  if (type.kind === "integer")
    return integer(node, Math.min(Math.max(0, type.range?.min ?? 0), type.range?.max ?? 0));
  if (type.kind === "enum") return { kind: "member", node, type, member: type.enum.members[0] };
  return type.kind === "boolean" ? truth(node, false) : absent(node);
}

export function reference(node: ts.Node, variable: Variable): Expression {
  return { kind: "variable", node, type: variable.type, variable };
}

export function binary(
  node: ts.Node,
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
): Expression {
  return { kind: "binary", node, type: NUMBER, operator, left, right };
}

export function comparison(
  node: ts.Node,
  left: Expression,
  operator: Relation,
  right: Expression,
): Expression {
  return { kind: "comparison", node, type: BOOLEAN, operator, left, right };
}

export function logical(
  node: ts.Node,
  left: Expression,
  operator: "&&" | "||",
  right: Expression,
): Expression {
  return { kind: "logical", node, type: BOOLEAN, operator, left, right };
}

export const OPPOSITE: Record<Relation, Relation> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};

/** The relation with its sides swapped. */
export const MIRRORED: Record<Relation, Relation> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};

/** `!count` is `count == 0`. */
export function negation(node: ts.Node, operand: Expression): Expression {
  if (operand.kind === "not") return operand.operand;
  return operand.kind === "comparison"
    ? { ...operand, node, operator: OPPOSITE[operand.operator] }
    : { kind: "not", node, type: BOOLEAN, operand };
}

export function lengthOf(array: Expression, node: ts.Node = array.node): Expression {
  const { capacity } = arrayTypeOf(array);
  if (array.kind === "table") return literal(node, capacity);
  return { kind: "length", node, type: { kind: "integer", range: { min: 0, max: capacity.value } }, array };
}

export function itemOf(node: ts.Node, array: Expression, index: Expression, isClaimed = false): Expression {
  return { kind: "item", node, type: arrayTypeOf(array).item, array, index, isClaimed };
}

export function sequence(steps: Block, value: Expression): Expression {
  return steps.length === 0 ? value : { kind: "sequence", node: value.node, type: value.type, steps, value };
}

export function assign(target: Expression, value: Expression): Statement {
  return { kind: "assign", target, value };
}

export function when(condition: Expression, whenTrue: Block, whenFalse: Block = []): Statement {
  return { kind: "if", condition, whenTrue, whenFalse };
}

/** A value, and the statements that must run before it is used. */
export interface Prepared {
  readonly steps: Block;
  readonly value: Expression;
}

/** Puts a value in a new variable. */
export function kept(
  value: Expression,
  name: string,
  role: "const" | "let" = "const",
  type = typeToHold(value),
): Prepared {
  const variable = newVariable(name, type, role);
  return { steps: [{ kind: "declare", variable, value }], value: reference(value.node, variable) };
}

/** `cacheOf(step, from)` gives `from_cache`. */
function nameForResult({ routine, args }: ExpressionOf<"call">): string {
  const noun = routine.name.replace(/^(get|find)(?=[A-Z])|(?<=[a-z])(Of|At|For)$/g, "");
  const subject = args.length > 1 ? args[args.length - 1] : undefined;
  return subject?.kind === "variable" && !routine.isLifted ? `${subject.variable.name}_${noun}` : noun;
}

/** A name for a variable that holds this value. */
export function nameFor(value: Expression): string {
  if (value.kind === "variable") return value.variable.name;
  if (value.kind === "field") return value.field.name;
  if (value.kind === "table") return value.table.name;
  if (value.kind === "sequence") return nameFor(value.value);
  if (value.kind === "call") return nameForResult(value);
  return value.type.kind === "struct" ? value.type.struct.name : "value";
}

/** A value that is to be used twice. */
export function reusable(value: Expression, name = nameFor(value)): Prepared {
  return isPlain(value) ? { steps: [], value } : kept(value, name);
}
