// Looks into the IR.
import type { ArrayType, Block, Expression, Routine, Statement, Struct, Type } from "./ir.js";

export function mayBeAbsent(type: Type): boolean {
  return "absences" in type && type.absences.length > 0;
}

/** A plain `number`, whose range the analysis finds. */
export function isInferred(type: Type): boolean {
  return type.kind === "integer" && !type.range;
}

/** Whether a function is analysed anew for each call. */
export function dependsOnCaller({ isLifted, parameters, returns }: Routine): boolean {
  return isLifted === true || isInferred(returns) || parameters.some(({ type }) => isInferred(type));
}

export function isArray(type: Type): type is ArrayType {
  return type.kind === "span" || type.kind === "list";
}

export function arrayTypeOf(array: Expression): ArrayType {
  if (!isArray(array.type)) throw new TypeError(`a ${array.type.kind} is no array`);
  return array.type;
}

/** The structs that a struct holds by value, as the items of its lists. */
export function embeddedIn(struct: Struct): Struct[] {
  return struct.fields.flatMap(({ type }) =>
    type.kind === "list" && type.item.kind === "struct" && !type.holdsPointers ? [type.item.struct] : [],
  );
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "field":
      return [expression.owner];
    case "length":
      return [expression.array];
    case "item":
      return [expression.array, expression.index];
    case "unary":
    case "checked":
    case "required":
    case "ordinal":
    case "not":
      return [expression.operand];
    case "binary":
    case "logical":
    case "comparison":
    case "product":
      return [expression.left, expression.right];
    case "mulDiv":
      return [expression.value, expression.factor, expression.divisor];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "call":
      return expression.args;
    case "object":
      return expression.values.map(({ value }) => value);
    case "sequence":
      return [expression.value];
    case "fails":
      return [expression.condition];
    default:
      return [];
  }
}

/** An expression and all those inside it. */
export function subexpressionsOf(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(subexpressionsOf)];
}

/** The expressions of a statement itself, without those of the statements inside it. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "declare":
    case "return":
      return statement.value ? [statement.value] : [];
    case "assign":
      return [statement.target, statement.value];
    case "call":
      return [statement.call];
    case "append":
      return [statement.list, statement.item];
    case "remove":
      return [statement.list, statement.index];
    case "sort":
      return [statement.list, statement.spare, statement.compare];
    case "if":
    case "loop":
      return statement.condition ? [statement.condition] : [];
    case "switch":
      return [statement.subject];
    default:
      return [];
  }
}

export function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case "if":
      return [statement.whenTrue, statement.whenFalse];
    case "loop":
      return [statement.start, statement.body, statement.step];
    case "switch":
      return statement.cases.map(({ body }) => body);
    case "block":
      return [statement.body];
    default:
      return [];
  }
}

export function endsInJump(block: Block): boolean {
  const last = block.findLast(({ kind }) => kind !== "remark");
  return last !== undefined && ["break", "continue", "return", "goto"].includes(last.kind);
}

/** The statements of a block, at any depth. */
export function statementsIn(block: Block): Statement[] {
  return block.flatMap((statement) => [statement, ...blocksOf(statement).flatMap(statementsIn)]);
}

/** The expressions of a block, at any depth. */
export function expressionsIn(block: Block): Expression[] {
  return statementsIn(block).flatMap(expressionsOf).flatMap(subexpressionsOf);
}

export function calleesIn(block: Block): Routine[] {
  return expressionsIn(block).flatMap((each) => (each.kind === "call" ? [each.routine] : []));
}

export function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === "logical" && condition.operator === "&&"
    ? [...conjunctsOf(condition.left), ...conjunctsOf(condition.right)]
    : [condition];
}

export function hasSteps(expression: Expression): boolean {
  return expression.kind === "sequence" || operandsOf(expression).some(hasSteps);
}

/** Whether it can be evaluated twice, or not at all, with nothing to show for it. */
export function isPlain(value: Expression): boolean {
  return subexpressionsOf(value).every(
    (part) =>
      !["call", "checked", "sequence"].includes(part.kind) && !(part.kind === "item" && part.isClaimed),
  );
}
