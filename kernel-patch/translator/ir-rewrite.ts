// Copies a piece of the IR with other parts. These undo `operandsOf`, `expressionsOf` and `blocksOf`.
import type { Block, Expression, Statement } from "./ir.js";
import { blocksOf, expressionsOf, operandsOf } from "./ir-tools.js";

/** The very same expression, if no operand differs. */
export function withOperands(expression: Expression, operands: readonly Expression[]): Expression {
  if (operandsOf(expression).every((operand, index) => operand === operands[index])) return expression;
  const [first, second, third] = operands;
  switch (expression.kind) {
    case "field":
      return { ...expression, owner: first };
    case "length":
      return { ...expression, array: first };
    case "item":
      return { ...expression, array: first, index: second };
    case "mulDiv":
      return { ...expression, value: first, factor: second, divisor: third };
    case "conditional":
      return { ...expression, condition: first, whenTrue: second, whenFalse: third };
    case "call":
      return { ...expression, args: operands };
    case "object":
      return {
        ...expression,
        values: expression.values.map(({ field }, index) => ({ field, value: operands[index] })),
      };
    case "sequence":
      return { ...expression, value: first };
    case "fails":
      return { ...expression, condition: first };
    default:
      if ("left" in expression) return { ...expression, left: first, right: second };
      return "operand" in expression ? { ...expression, operand: first } : expression;
  }
}

export function withExpressions(
  statement: Statement,
  [first, second, third]: readonly Expression[],
): Statement {
  switch (statement.kind) {
    case "declare":
    case "return":
      return { ...statement, value: first };
    case "assign":
      return { ...statement, target: first, value: second };
    case "call":
      return { ...statement, call: first };
    case "append":
      return { ...statement, list: first, item: second };
    case "remove":
      return { ...statement, list: first, index: second };
    case "sort":
      return { ...statement, list: first, spare: second, compare: third };
    case "if":
    case "loop":
      return { ...statement, condition: first };
    case "switch":
      return { ...statement, subject: first };
    default:
      return statement;
  }
}

export function mapBlocks(statement: Statement, change: (block: Block) => Block): Statement {
  const blocks = blocksOf(statement).map((block) => change(block));
  switch (statement.kind) {
    case "if":
      return { ...statement, whenTrue: blocks[0], whenFalse: blocks[1] };
    case "loop":
      return { ...statement, start: blocks[0], body: blocks[1], step: blocks[2] };
    case "switch":
      return { ...statement, cases: statement.cases.map((one, index) => ({ ...one, body: blocks[index] })) };
    case "block":
      return { ...statement, body: blocks[0] };
    default:
      return statement;
  }
}

/** Changes every expression of a block, from the inside out. What was shared stays shared. */
export function mapExpressions(block: Block, change: (expression: Expression) => Expression): Block {
  const done = new Map<Expression, Expression>();
  const visit = (expression: Expression): Expression => {
    const result =
      done.get(expression) ?? change(withOperands(expression, operandsOf(expression).map(visit)));
    done.set(expression, result);
    return result;
  };
  const inBlock = (statements: Block): Block =>
    statements.map((statement) =>
      withExpressions(mapBlocks(statement, inBlock), expressionsOf(statement).map(visit)),
    );
  return inBlock(block);
}

/** Statements that stand for one of the source's. The first takes over its comment. */
export function inPlaceOf({ comment, spaced }: Statement, statements: Block): Block {
  return statements.map((statement, index) =>
    index === 0
      ? { ...statement, comment, spaced }
      : statement.comment === comment
        ? { ...statement, comment: undefined, spaced: false }
        : statement,
  );
}
